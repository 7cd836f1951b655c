export { encode } from "../../clients/js/node_modules/uqr/dist/index.mjs";
