import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { IconButton } from "./Icon";

interface DialogProps {
  title: string;
  onClose: () => void;
  /** A CSS length. */
  width?: string;
  children: ComponentChildren;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({ title, onClose, width, children }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing, unlike removing, hands the focus back.
    return () => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      class="dialog floating"
      style={{ "--dialog-width": width }}
      aria-label={title}
      onClose={onClose}
    >
      <div class="dialog-title row">
        <h2>{title}</h2>
        <IconButton icon="close" class="quiet" name="Close" onClick={onClose} />
      </div>
      <div class="dialog-body">{children}</div>
    </dialog>
  );
}

interface DialogButtonProps {
  label: string;
  class?: string;
  onOpen?: () => void;
  /** Makes the dialog, given the way to close it. */
  children: (close: () => void) => JSX.Element;
}

export function DialogButton({ label, onOpen, children, ...button }: DialogButtonProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  function open(): void {
    onOpen?.();
    setOpen(true);
  }
  return (
    <>
      <button type="button" aria-haspopup="dialog" onClick={open} {...button}>
        {label}
      </button>
      {isOpen && children(() => setOpen(false))}
    </>
  );
}
