import { backToLogIn } from "../parts/links.js";
import { card } from "../ui/card.js";
import { form } from "../ui/form.js";
import { signUpFields } from "../ui/profile-fields.js";
import { say } from "../words/language.js";

/**
 * A first login by code or provider, in an app that has fields to fill in or terms to accept.
 * @param {Page} page
 * @param {{ pause: Pause }} details
 */
export default function signUp(page, { pause }) {
  const { app, login } = page;
  const { termsVersion = null, profile } = pause;
  // All of them, so that the user sees what the provider has suggested, and can mend it.
  const fields = [...new Set([...app.signUpFields, ...(pause.fields ?? [])])];
  const asked = signUpFields(app, { fields, termsVersion, profile });
  return card(
    "finishSignUp",
    say("finishSignUpLead", { app: app.name }),
    form(page, {
      fields: asked.fields,
      submit: "registerSubmit",
      action: () => login.answer(asked.answers()),
    }),
    asked.links,
    backToLogIn(page),
  );
}
