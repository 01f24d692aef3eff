import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // The report's scripts are joined into one module, so they share their top-level names and run in strict mode.
    files: ["src/Sonant/Tasks/Reports/Page/*.js"],
    languageOptions: {
      sourceType: "script",
      parserOptions: { ecmaFeatures: { impliedStrict: true } },
      globals: globals.browser,
    },
  },
];
