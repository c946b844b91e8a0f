# CPack reads this as it packs. The package depends on what the command links. CPack's own search
# would add what the MPI module links, which few users need.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
# dpkg-shlibdeps works only in what looks like a source package.
set(folder ${CPACK_CHAM_BINARY_DIR}/tools/package)
file(WRITE ${folder}/debian/control "")
execute_process(
  COMMAND dpkg-shlibdeps -O ${CPACK_CHAM_BINARY_DIR}/cham
  WORKING_DIRECTORY ${folder}
  RESULT_VARIABLE status
  OUTPUT_VARIABLE found
  ERROR_VARIABLE complaints)
if(NOT found MATCHES "shlibs:Depends=([^\n]+)")
  message(FATAL_ERROR "dpkg-shlibdeps, of the package dpkg-dev, failed: ${status}\n${complaints}")
endif()
set(CPACK_DEBIAN_PACKAGE_DEPENDS ${CMAKE_MATCH_1})
