/** The files in words/, which page/build.mjs puts here. */
declare const CATALOGUES: { en: Words } & Record<string, Words>;
type Words = typeof import("./words/en.json");
