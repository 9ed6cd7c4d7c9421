import type { JSX } from "preact";

interface WorkingProps {
  doing: string;
  /** From 0 to 1, if it is known. */
  share?: number | false;
  onCancel: () => void;
}

export function Working({ doing, share, onCancel }: WorkingProps): JSX.Element {
  return (
    <div class="result-message row">
      <div>
        <p>{doing}</p>
        {share ? <progress key="known" aria-label="Working" value={share} /> : <progress aria-label="Working" />}
      </div>
      <button type="button" onClick={onCancel}>
        Cancel
      </button>
    </div>
  );
}
