import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { Ajv2020 } from "ajv/dist/2020.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const validate = new Ajv2020({ allowUnionTypes: true }).compile(JSON.parse(read("docs/rmdp.schema.json")));
const trip = read("tests/formats/samples/trip-v1.json");

test("the JSON Schema accepts the frozen samples and the manual's example", () => {
  const example = read("docs/formats.md").match(/```json.*\n([^`]*)/)[1];
  for (const text of [
    trip,
    ...["sets", "budgets"].map((name) => read(`tests/formats/samples/${name}-v1.json`)),
    example,
  ]) {
    expect(validate(JSON.parse(text)), JSON.stringify(validate.errors)).toBe(true);
  }
});

test("the JSON Schema refuses what the reader refuses", () => {
  for (const [good, bad] of [
    ['"rmdp": 1', '"rmdp": 2'],
    ['"lower"', '"lowr"'],
    ['"interval"', '"intervall"'],
    ['"1/3"', '"0,3"'],
    ['"p": [1]', '"p": [1], "radius": 1'],
    ['"point", "p": [1]', '"kl", "center": [1], "radius": -1'],
    ['["lost", "home"]', '["home", "home"]'],
    ['"name": "home", ', ""],
  ]) {
    expect(validate(JSON.parse(trip.replace(good, bad))), bad).toBe(false);
  }
});
