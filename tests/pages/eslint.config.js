const js = require("@eslint/js");

const markup = "^(innerHTML|outerHTML|insertAdjacentHTML|write)$";

module.exports = [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "max-len": ["error", 120],
      "no-eval": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      // The type checker knows the browser's names, and the tests fail on a name of theirs that is unknown.
      "no-undef": "off",
    },
  },
  {
    files: ["tools/**/*.js"],
    rules: {
      "no-restricted-syntax": [
        "error",
        { selector: `MemberExpression[property.name=/${markup}/]`, message: "Users' text must stay text." },
      ],
    },
  },
];
