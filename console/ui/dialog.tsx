// Every change goes through this: a button, words on what it will do, and a confirmation.
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { BadRequest, Unavailable } from "saltgate";
import { useManaged } from "../context.js";
import { report, type Role } from "../service.js";

export type Typed = (name: string) => string;

interface Question {
  title: string;
  confirm: string;
  danger?: boolean;
  /** It may throw `BadRequest` for what was typed. */
  run: (typed: Typed) => Promise<void>;
  children: ComponentChildren;
}

const UNSURE = "The service did not answer, so this may or may not have happened.";

/** Staff below `role` see nothing of it. */
export function Action(props: Question & { role: Role; label: string; primary?: boolean }) {
  const [open, setOpen] = useState(false);
  if (!useManaged().may(props.role)) return null;
  const look = props.primary ? "primary" : props.danger ? "wary" : "";
  return (
    <>
      <button class={`button ${look}`} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {open && <Dialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function Dialog({ title, confirm, danger, run, children, onClose }: Question & Closing) {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  const { tell } = useManaged();
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState("");
  useLayoutEffect(() => dialog.current?.showModal(), []);

  async function submit(event: JSX.TargetedSubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    if (busy) return;
    const form = new FormData(event.currentTarget);
    setBusy(true);
    setProblem("");
    try {
      await run((name) => ((form.get(name) ?? "") as string).trim());
      dialog.current?.close();
    } catch (error) {
      const text = error instanceof Unavailable ? UNSURE : report(error);
      // A second Escape closes even a busy dialog, and the failure must still be seen.
      if (dialog.current?.open) setProblem(text);
      else tell("", [{ text }]);
      setBusy(false);
    }
  }

  return (
    <dialog
      ref={dialog}
      aria-labelledby={id}
      onClose={onClose}
      onCancel={(event) => busy && event.preventDefault()}
    >
      <form onSubmit={(event) => void submit(event)}>
        <h2 id={id}>{title}</h2>
        {children}
        {problem && (
          <p class="notice bad" role="alert">
            {problem}
          </p>
        )}
        <div class="buttons">
          <button
            type="button"
            class="button"
            disabled={busy}
            onClick={() => dialog.current?.close()}
          >
            Cancel
          </button>
          <button class={`button ${danger ? "danger" : "primary"}`} aria-disabled={busy}>
            {confirm}
          </button>
        </div>
      </form>
    </dialog>
  );
}

interface Closing {
  onClose: () => void;
}

export function refuse(advice: string): never {
  throw new BadRequest(advice);
}
