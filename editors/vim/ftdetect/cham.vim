autocmd BufNewFile,BufRead *.cham setfiletype cham
