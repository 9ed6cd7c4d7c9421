import type { ComponentChildren, JSX } from "preact";
import { useFields } from "../views/common/useFields";

interface TextFieldProps {
  /** Its accessible name. */
  name: string;
  text: string;
  placeholder?: string;
  send: (text: string) => Promise<string | undefined>;
  /** What stands before it. */
  children: ComponentChildren;
}

export function TextField({ name, text, placeholder, send, children }: TextFieldProps): JSX.Element {
  const { input, note } = useFields([text], ([typed = ""]) => send(typed));
  return (
    <>
      <label class="form-row">
        <span class="clipped">{children}</span>
        <input aria-label={name} placeholder={placeholder} {...input(0)} />
      </label>
      {note}
    </>
  );
}
