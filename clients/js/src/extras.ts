// What a login by password or passkey does not need. It is a script of its own, loaded on demand.
export { deleteAccount, removeDevice, setDeviceLock } from "./flows/account.js";
export { continueLogin, loginBy, sendStepCode } from "./flows/attempts.js";
export { holdConfirmation } from "./flows/confirmations.js";
export { confirm, confirmByPassword } from "./flows/confirmed.js";
export { answerDevice, consents, removeConsent } from "./flows/consents.js";
export { setContact } from "./flows/contact.js";
export { dryRun } from "./flows/dry-run.js";
export { addPasskey, removeFactor, setTotp } from "./flows/factors.js";
export { addLink, links, removeLink } from "./flows/links.js";
export { loginLink, noteAsked } from "./flows/login-link.js";
export { changePassword, resetPassword } from "./flows/passwords.js";
export { finishProvider, providerNonce, startProvider } from "./flows/providers.js";
export { readHistory } from "./history.js";
