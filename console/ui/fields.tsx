import { useId } from "preact/hooks";

interface Props {
  name: string;
  label: string;
  hint?: string;
  value?: string;
  required?: boolean;
  /** Each value with its words. */
  choices?: [string, string][];
  lines?: number;
}

export function Input({ name, label, hint, value = "", required, choices, lines }: Props) {
  const id = useId();
  const shared = { id, name, required, "aria-describedby": hint && `${id}-hint` };
  const typed = { ...shared, defaultValue: value, autocomplete: "off", spellcheck: false };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {choices ? (
        <select {...shared}>
          {choices.map(([choice, words]) => (
            <option key={choice} value={choice} selected={choice === value}>
              {words}
            </option>
          ))}
        </select>
      ) : lines ? (
        <textarea {...typed} rows={lines} />
      ) : (
        <input {...typed} autocapitalize="off" />
      )}
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}
