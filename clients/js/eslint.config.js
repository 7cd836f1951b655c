// Run from the project's root (`npm run lint`), so that it reaches the account page too.
import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const PANEL = "local/saltgate_local/page";
const TEXT_ONLY = "Build nodes with h(), so that users' text stays text.";

export default defineConfig(
  { ignores: ["clients/js/dist", "page/client", `${PANEL}/built`] },
  js.configs.recommended,
  {
    files: ["clients/js/**/*.js", "page/*.mjs"],
    languageOptions: { globals: globals.nodeBuiltin },
  },
  {
    files: ["clients/js/src/**/*.ts", "page/**/*.js", `${PANEL}/**/*.js`],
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
);
