// Types for checking the scripts in this folder. This file is not embedded in the page.
// All times are seconds from the start of the utterance, unless a comment says otherwise.

// The JSON that the C# classes in the parent folder write.

interface TimeSpan {
  start: number;
  end: number;
}

/** A span of audio that is embedded in the page. */
interface Clip extends TimeSpan {
  /** The number in the id of the element that holds the samples. */
  sound: number;
}

/** A labelled interval. */
interface Mark extends TimeSpan {
  label: string;
  /** How strongly the mark is coloured as a fault, from 0 to 1. */
  alarm: number;
  note: string | null;
  /** For an assessed phone with a low score, the phone that was probably said instead. */
  substitute?: string | null;
}

interface Tier {
  name: string;
  marks: Mark[];
}

/** An excerpt, which is drawn as a card with a spectrogram. */
interface Card {
  /** The excerpt's position in the order of the recordings. */
  place: number;
  id: string;
  speaker: string;
  clip: Clip;
  tiers: Tier[];
}

interface Example {
  id: string;
  /** The token with its context. */
  clip: Clip;
  /** The token itself. Its label is the caption. */
  mark: Mark;
}

interface ExampleRow {
  name: string;
  facts: string;
  examples: Example[];
}

/** Rows are reference labels and columns are hypothesis labels. The last label stands for no label. */
interface ConfusionMatrix {
  labels: string[];
  counts: number[][];
}

interface ScoredWord extends Mark {
  score: string;
  phones: Mark[];
}

interface PhoneStatistics {
  phone: string;
  count: number;
  /** The mean score, from 0 to 2. */
  score: number;
  substitute: string | null;
}

interface ChartLine {
  /** An index into the section's runs. */
  run: number;
  points: [step: number, value: number][];
}

interface Chart {
  title: string;
  /** What the horizontal axis counts: "pass" or "sweep". */
  step: string;
  lines: ChartLine[];
}

interface SectionOfKind<Kind extends string> {
  kind: Kind;
  title: string;
  summary: string;
}

interface ExcerptSection extends SectionOfKind<"excerpts"> {
  cards: (Card & { findings: Mark[] })[];
}

interface GallerySection extends SectionOfKind<"gallery"> {
  rows: ExampleRow[];
}

interface ConfusionSection extends SectionOfKind<"confusions"> {
  matrix: ConfusionMatrix | null;
  rows: ExampleRow[];
}

interface PronunciationSection extends SectionOfKind<"pronunciation"> {
  phones: PhoneStatistics[];
  cards: (Card & { verdict: string; words: ScoredWord[] })[];
}

interface TrainingCurveSection extends SectionOfKind<"curves"> {
  /** The path of each trace file. */
  runs: string[];
  charts: Chart[];
}

interface ProblemSection extends SectionOfKind<"problems"> {
  lines: string[];
}

type Section = ExcerptSection | GallerySection | ConfusionSection | PronunciationSection | TrainingCurveSection | ProblemSection;

// Types that only the scripts use.

/** What can be put in an element. Null adds nothing, and arrays are flattened. */
type Content = Node | string | number | null | Content[];

/** HTML attributes, CSS variables ("--alarm") and event listeners ("onclick"), by name. */
type ElementAttributes = Record<string, string | number | ((event: never) => void)>;

/** A span that can be described in words: a mark, or a selection that has only times. */
type DescribedSpan = TimeSpan & Partial<Mark>;

/** A span of a clip that is to be played. */
interface PlayRequest extends TimeSpan {
  clip: Clip;
  /** Is called on each animation frame with the time that is being played, or with null when this span is not playing. */
  onTime: (time: number | null) => void;
}

/** A request that has been scheduled on the audio output. */
interface ScheduledSound {
  source: AudioBufferSourceNode;
  start: number;
  duration: number;
  /** When the sound starts, on the audio output's clock. */
  outputTime: number;
  onTime: PlayRequest["onTime"];
}

/** One axis of a chart. */
interface Axis {
  toPixel: (value: number) => number;
  ticks: number[];
}
