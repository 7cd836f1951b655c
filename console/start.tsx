import { render } from "preact";
import { Gate } from "./gate.js";
import { resumePlace } from "./places.js";
import { URL_OF_SERVICE } from "./service.js";

if (location.origin === new URL(URL_OF_SERVICE).origin) {
  resumePlace();
  document.body.replaceChildren();
  render(<Gate />, document.body);
} else {
  // The stack has a PublicUrl, and takes proofs for no other of its addresses.
  location.replace(`${URL_OF_SERVICE}/console${location.hash}`);
}
