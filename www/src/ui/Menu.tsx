import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Icon } from "./Icon";
import { moveInRow } from "./keys";

const MARGIN = 8;

/** Puts the list under its button, and inside the window. */
function place(list: HTMLElement, button: HTMLElement): void {
  const { left, bottom } = button.getBoundingClientRect();
  list.style.top = `${bottom + 4}px`;
  list.style.maxHeight = `${innerHeight - bottom - 2 * MARGIN}px`;
  list.style.left = "0";
  list.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - list.offsetWidth - MARGIN))}px`;
}

function itemsOf(list: HTMLElement | null): HTMLElement[] {
  return [...(list?.querySelectorAll<HTMLElement>("[role^=menuitem]:enabled") ?? [])];
}

/** A button that opens a list of `MenuItem`s. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  const id = useId();
  const isOpen = useSignal(false);
  const button = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    if (!isOpen.value) return;
    // The browser shows the list only after this, and until then it has no size.
    const showing = requestAnimationFrame(() => {
      if (list.current && button.current) place(list.current, button.current);
      itemsOf(list.current)[0]?.focus();
    });
    return () => cancelAnimationFrame(showing);
  }, [isOpen.value]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Tab") list.current?.hidePopover();
    const items = itemsOf(list.current);
    const to = moveInRow(event.key, ["ArrowUp", "ArrowDown"], items.indexOf(event.target as HTMLElement), items.length);
    if (to === undefined) return;
    event.preventDefault();
    items[to]?.focus();
  }

  return (
    <>
      <button ref={button} type="button" class="quiet" popovertarget={id} aria-haspopup="menu" aria-expanded={isOpen}>
        {label}
        <Icon name="chevron" />
      </button>
      <div
        ref={list}
        id={id}
        class="menu floating"
        role="menu"
        aria-label={label}
        popover="auto"
        onBeforeToggle={(event) => {
          if (list.current?.contains(document.activeElement)) button.current?.focus();
          isOpen.value = event.newState === "open";
        }}
        onKeyDown={onKeyDown}
      >
        {isOpen.value && children}
      </div>
    </>
  );
}

interface MenuItemProps {
  onSelect: () => void;
  /** A second, smaller line. */
  hint?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

export function MenuItem({ onSelect, hint, disabled, children }: MenuItemProps): JSX.Element {
  function select(event: Event): void {
    (event.currentTarget as HTMLElement).closest<HTMLElement>("[popover]")?.hidePopover();
    onSelect();
  }
  return (
    <button type="button" class="menu-item" role="menuitem" disabled={disabled} onClick={select}>
      {children}
      {hint && <small class="small-print">{hint}</small>}
    </button>
  );
}

interface MenuSwitchProps extends Pick<MenuItemProps, "hint" | "children"> {
  checked: boolean;
  onChange: (checked: boolean) => void;
}

/** An item that is on or off. The menu stays open, so that several can be set. */
export function MenuSwitch({ checked, onChange, hint, children }: MenuSwitchProps): JSX.Element {
  return (
    <button
      type="button"
      class="menu-item menu-switch"
      role="menuitemcheckbox"
      aria-checked={checked}
      onClick={() => onChange(!checked)}
    >
      <span class="menu-tick">{checked && <Icon name="check" />}</span>
      {children}
      {hint && <small class="small-print">{hint}</small>}
    </button>
  );
}

export function MenuHeading({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <div class="menu-heading small-print" role="presentation">
      {children}
    </div>
  );
}
