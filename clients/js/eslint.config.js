// Run from the project's root (`npm run lint`), so that it reaches the account page too.
import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { importX } from "eslint-plugin-import-x";
import globals from "globals";
import typescript from "typescript-eslint";

const PANEL = "local/saltgate_local/page";
const CONSOLE = "console/**/*.{ts,tsx}";
const BY_STEP = "Only steps.js imports a view. Use page.go(), or share a file in parts/.";
const TEXT_ONLY = "Build nodes with h(), so that users' text stays text.";

export default defineConfig(
  { ignores: ["clients/js/dist", "page/client", `${PANEL}/built`] },
  js.configs.recommended,
  {
    files: ["clients/js/**/*.js", "{page,console}/*.mjs"],
    languageOptions: { globals: globals.nodeBuiltin },
  },
  {
    files: ["clients/js/src/**/*.ts", "page/**/*.js", `${PANEL}/**/*.js`, CONSOLE],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: {
      globals: globals.browser,
      parserOptions: {
        project: "tsconfig.page.json",
        tsconfigRootDir: fileURLToPath(new URL(".", import.meta.url)),
      },
    },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: TEXT_ONLY,
        })),
      ],
    },
  },
  {
    files: ["page/**/*.js", `${PANEL}/**/*.js`],
    plugins: { "import-x": importX },
    rules: {
      "import-x/no-cycle": "error",
      "import-x/no-restricted-paths": [
        "error",
        { zones: [{ target: "page/{!(steps).js,*/**}", from: "page/views", message: BY_STEP }] },
      ],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    },
  },
  {
    files: [CONSOLE],
    languageOptions: { parserOptions: { project: "../../console/tsconfig.json" } },
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "JSXAttribute[name.name=/^(dangerouslySetInnerHTML|style)$/]",
          message: "Users' text stays text, and styles belong in console/styles.",
        },
      ],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    },
  },
);
