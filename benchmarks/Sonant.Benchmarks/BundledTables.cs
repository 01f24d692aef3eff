using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of the bundled model, used with no lexicon.</summary>
internal static class BundledTables
{
    // The settings of the fine boundaries were chosen on these speakers.
    private static readonly string[] Tuning = ["falk0", "fblv0", "maeb0", "marc0"];

    public static void Boundaries(Bench bench)
    {
        Header("Speakers", "Boundaries", "Mean error", "Within 10 ms", "25 ms", "50 ms");
        string output = bench.Work("bundled.timit.ctm");
        IReadOnlyList<Annotation> reference = AnnotationFile.Load(bench.Data("timit/phones.ctm"));
        foreach ((string name, string[] option) in new (string, string[])[] { ("fine", []),
            ("`--keep-frames`", ["--keep-frames"]) })
        {
            Bench.Sonant(["align", bench.Data("timit/sample"), "--tier", "phones", "-o", output, .. option]);
            foreach ((string speakers, bool? tuned) in new (string, bool?)[] { ("the other four", false), ("all eight", null) })
            {
                Annotation[] Part(IEnumerable<Annotation> all) =>
                    [.. all.Where(each => tuned is null || Tuning.Contains(each.Id[..5]) == tuned)];
                BoundaryScore score = Scoring.Boundaries(
                    Part(reference), Part(AnnotationFile.Load(output)), new ScoringOptions { Map = LabelMap.TimitArpabet });
                Row([speakers, name, $"{score.MeanError:0.0} ms", .. new[] { 10, 25, 50 }.Select(
                    ms => $"{score.Within(ms):0.0}%")]);
            }
        }
    }

    public static void Conditions(Bench bench)
    {
        Header("Speech", "`sat`, unadapted", "Bundled, unadapted", "`sat`", "Bundled");
        (string Name, string Corpus, string Reference)[] sets =
        [
            ("`libri/dev`", bench.Wav("libri/dev"), bench.Data("libri/dev.phones.txt")),
            ("`libri/dev-mp3`", bench.Wav("libri/dev-mp3"), bench.Data("libri/dev-mp3.phones.txt")),
            ("`dev`, 300 to 3400 Hz", Altered(bench, "telephone", new(1, 300, 3400, null, 0)),
                bench.Data("libri/dev.phones.txt")),
            ("`dev`, noise 10 dB below", Altered(bench, "noisy", new(1, 0, null, 10, 0.9)), bench.Data("libri/dev.phones.txt")),
            ("learners of up to 10 years", Children(bench), bench.Work("children.phones.txt")),
        ];
        foreach ((string name, string corpus, string reference) in sets)
        {
            string Errors(params string[] options)
            {
                Bench.Sonant(["recognize", corpus, "-o", bench.Work("heard.txt"), .. options]);
                return $"{bench.Errors(Path.GetFullPath(reference), bench.Work("heard.txt")).ErrorRate:0.0}";
            }

            string[] sat = ["--model", bench.Model("sat")], none = ["--adapt", "none"];
            Row(name, Errors([.. sat, .. none]), Errors(none), Errors(sat), Errors());
        }
    }

    public static void LongRecordings(Bench bench)
    {
        (string corpus, string output) = (bench.Wav("libri/dev"), bench.Work("alone.json"));
        Bench.Sonant("align", corpus, "-o", output);
        Dictionary<string, Annotation> alone = AnnotationFile.Load(output).ToDictionary(each => each.Id);
        Utterance[] utterances = [.. Corpus.Load(corpus).Utterances];
        Utterance[] others = [.. Corpus.Load(bench.Data("libri/dev-mp3")).Utterances];
        Header("Recording", "Text", "Words within 50 ms", "Doubted: not in the text", "The rest", "Time and memory");
        void Measure(string name, JoinedRecording recording, string text, Func<int, string, string> edit)
        {
            (Cost cost, double near, double others, double kept) = recording.Align(alone, edit);
            Row(name, text, $"{near:0.0}%", double.IsNaN(others) ? "" : $"{others:0}%", $"{kept:0.00}%", $"{cost}");
        }

        var hour = new JoinedRecording(utterances, 3600, bench.Work("long.wav"));
        Measure("1 h", hour, "whole", (_, text) => text);
        Measure("1 h", hour, "1 sentence in 20 dropped", (i, text) => i % 20 == 7 ? "" : text);
        Measure("1 h", hour, "disordered", (i, text) => i is >= 100 and < 130 ? "" : (i % 20) switch
        {
            3 => $"{others[i].Text}\n{text}",
            9 => $"{text}\n{text}",
            15 => others[i].Text!,
            _ => text,
        });
        new Random(1).Shuffle(utterances);
        Measure("1 h, speakers mixed", new JoinedRecording(utterances, 3600, hour.Path), "whole", (_, text) => text);
        Measure("10 h", new JoinedRecording(Corpus.Load(corpus).Utterances, 36_000, hour.Path), "whole", (_, text) => text);
        File.Delete(hour.Path);
    }

    public static void StartUp(Bench bench)
    {
        Header("File", "Median of 11 runs", "Slowest");
        string file = Corpus.Load(bench.Data("timit/sample")).Utterances[0].Recording.Name;
        Cost[] costs =
            [.. Enumerable.Range(0, 11).Select(_ => Bench.Sonant("align", file, "-o", bench.Work("one.tsv")))
                .OrderBy(each => each.Seconds)];
        Row($"{AudioInfo.Read(file).Duration:0.0} s", $"{costs[5].Seconds:0.00} s", $"{costs[^1].Seconds:0.00} s");
    }

    private static string Altered(Bench bench, string name, AudioPerturbation condition)
    {
        var random = new Random(1);
        return Copy(bench.Work(name), Corpus.Load(bench.Wav("libri/dev")).Utterances, audio => condition.Apply(audio, random));
    }

    private static string Children(Bench bench)
    {
        HashSet<string> young =
        [
            .. File.ReadLines(bench.Data("learners/dev/spk2age")).Select(line => line.Split(' ', '\t'))
                .Where(fields => int.Parse(fields[^1], null) <= 10).Select(fields => fields[0]),
        ];
        Utterance[] utterances =
            [.. Corpus.Load(bench.Wav("learners/dev")).Utterances.Where(each => young.Contains(each.Speaker))];
        ILookup<string, RatedWord> words =
            RatingFile.Load(bench.Data("learners/dev.scores.tsv")).ToLookup(word => word.Utterance);
        File.WriteAllLines(bench.Work("children.phones.txt"), utterances.Select(each =>
            string.Join(
                ' ', words[each.Id].SelectMany(word => word.Phones).Select(Text.Arpabet.WithoutStress).Prepend(each.Id))));
        return Copy(bench.Work("children"), utterances, audio => audio);
    }

    private static string Copy(string folder, IEnumerable<Utterance> utterances, Func<Waveform, Waveform> alter)
    {
        foreach (Utterance utterance in utterances)
        {
            string speaker = Directory.CreateDirectory(Path.Combine(folder, utterance.Speaker)).FullName;
            using FileStream file = File.Create(Path.Combine(speaker, utterance.Id + ".wav"));
            WavWriter.Write(file, alter(utterance.Recording.Read()));
        }

        return folder;
    }
}
