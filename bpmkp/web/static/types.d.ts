// What the server and the page send each other. The Python side of each is in the folder above.

type Side = "items" | "knapsacks";
type JobOption = [name: string, value: string | null];

interface JobFile {
  name: string;
  data: string;
  is_typed?: boolean;
}

interface Plan {
  knapsacks: number[][];
  types: number[];
  pinned: number[];
  frozen: number[];
}

interface Job {
  title: string;
  items: JobFile | null;
  knapsacks: JobFile | null;
  command: "solve" | "pack";
  options: JobOption[];
  noun: string;
  colour: string;
  plan: Plan | null;
  answer: object | null;
}

interface Wish {
  option: string;
  value: string | null;
  along: JobOption | null;
  sentence: string;
  group: "rule" | "goal" | "again" | "reading" | "sheets" | "own";
  is_common: boolean;
  is_repeated: boolean;
  commands: string[];
  example: string;
}

interface Start {
  wishes: Wish[];
  roles: Record<Side, Record<string, string>>;
  units: Record<string, string[]>;
  nouns: Record<string, string>;
  examples: { name: string; title: string; summary: string }[];
  recent: { key: string; title: string; time: number }[];
  given: Job | null;
  upload_bytes: number;
  default_seconds: number;
}

interface Column {
  header: string;
  stem: string;
  handle: string;
  role: string;
  uses: string[];
  unit: string | null;
  remark: string | null;
  is_number: boolean;
  is_amount: boolean;
}

interface Table {
  file: Side;
  side: Side;
  name: string;
  sheet: string | null;
  first_column: number;
  header: number;
  columns: Column[];
  rows: [number: number, cells: string[]][];
  is_read: boolean;
  is_followed: boolean;
  left_out: Record<number, string>;
}

interface Cure {
  words: string;
  added: JobOption[];
  dropped: JobOption[];
}

interface Note {
  text: string;
  kind: "refusal" | "warning" | "remark";
  table: number | null;
  row: number | null;
  column: number | null;
  cures: Cure[];
}

interface Reading {
  key: string;
  noun: string;
  tables: Table[];
  notes: Note[];
  lacks_knapsacks: boolean;
  items: { labels: string[]; rows: number[]; required: number[]; copies: number } | null;
}

interface Use {
  text: string;
  amount: number;
  capacity: number | null;
}

interface Row {
  places: number[];
  type: number;
  title: string;
  name: string;
  numbers: string;
  group: string;
  copies: [item: number, count: number, size: number][];
  spacing: number;
  uses: Use[];
  figures: string[];
  faults: string[];
  is_frozen: boolean;
}

interface Board {
  plan: Plan;
  rows: Row[];
  left: { reason: string; copies: [item: number, count: number][] }[];
  figures: [label: string, value: string][];
  faults: string[];
  remarks: string[];
  stock: string[][];
  changes: string[] | null;
}

interface Verdict {
  tone: "proven" | "good" | "changed" | "bad";
  headline: string;
  detail: string;
  price: string;
  clash: number[];
  is_impossible: boolean;
}

interface View {
  key: string;
  reading: Reading;
  verdict: Verdict | null;
  board: Board | null;
  command: string;
  needs_files: boolean;
  unsaved: string | null;
}

interface Progress {
  state: "waiting" | "running" | "stopping";
  seconds: number;
  best: string | null;
  bound: string | null;
}

interface Reply {
  headline: string;
  lines: string[];
  changes: string[];
  job: Job | null;
}

/** One copy of an item, in the knapsack at this place of the plan, or left out. */
interface Spot {
  item: number;
  place: number | null;
}

interface Edit {
  file: Side;
  sheet: string | null;
  cells: [row: number, column: number, text: string][];
  insert?: [row: number, count: number];
}
