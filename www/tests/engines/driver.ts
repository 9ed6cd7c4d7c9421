export interface Point {
  x: number;
  y: number;
}

export interface Device {
  engine: "chromium" | "firefox" | "webkit";
  width: number;
  height: number;
  hasTouch?: boolean;
}

/** The few things that every engine can be made to do. The tests are written over these, and so only once. */
export interface Driver {
  visit(url: string): Promise<void>;
  /** Runs a function in the page. It sees nothing but its argument. */
  run<Argument, Result>(script: (argument: Argument) => Result, argument?: Argument): Promise<Awaited<Result>>;
  /** Goes down at the first point and up at the last, with the mouse or a finger. One point is a click or a tap. */
  stroke(points: Point[]): Promise<void>;
  type(text: string): Promise<void>;
  /** Presses a key such as `Enter`, or a chord such as `Control+a`. */
  press(keys: string): Promise<void>;
  /** Chooses a file in a file input, which may be hidden. */
  upload(xpath: string, file: string): Promise<void>;
  screenshot(): Promise<Buffer>;
  close(): Promise<void>;
}
