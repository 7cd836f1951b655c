// The console's part of page/build.mjs, which puts these files beside the page's.
import { basename } from "node:path";

/**
 * The options for esbuild. `client` holds the built client's files, of which those that
 * `isRebundled` go into the console's script. It shares the others with the page.
 */
export function consoleBuild(client, isRebundled, modules) {
  const builtClient = {
    name: "built-client",
    setup({ onResolve, onLoad }) {
      const namespace = "client";
      onResolve({ filter: /^saltgate$/ }, () => ({ path: "saltgate.js", namespace }));
      onResolve({ filter: /./, namespace }, ({ path }) =>
        isRebundled(basename(path)) ? { path: basename(path), namespace } : { external: true },
      );
      onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: client[path] }));
    },
  };
  return {
    entryPoints: ["start.tsx", "styles/console.css"].map((name) => ({
      in: `console/${name}`,
      out: "console",
    })),
    outdir: "out",
    tsconfigRaw: { compilerOptions: { jsx: "react-jsx", jsxImportSource: "preact" } },
    nodePaths: [modules],
    plugins: [builtClient],
    banner: { js: "/*! Built from saltgate's console. Licences: ./NOTICES.txt */" },
  };
}
