import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["**/build", "**/dist", "**/.venv"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["src/**"],
    ignores: ["src/cli/**", "src/{parallel,blocks}/node/**"],
    rules: { "no-restricted-imports": ["error", { patterns: ["node:*"] }] },
  },
  // AssemblyScript has 64-bit integer literals, and a method must list every argument that its callers pass.
  {
    files: ["assembly/**"],
    rules: {
      "no-loss-of-precision": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
);
