using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Cli.Commands;

internal sealed partial class SearchCommand : CorpusCommand
{
    private static readonly SearchOptions Defaults = new();

    private readonly CorpusInput input = new("CORPUS", "The audio files or corpus folders to search.", hearsOnly: true);
    private readonly ChoiceOption<WarpingMethod> warping = new("--dtw", "The kind of time warping; subsequence by default.");
    private readonly Option<bool> cepstra = OptionChecks.Flag("--mfcc", "Compare MFCCs, with no model.");

    private readonly Option<string> folder = OptionChecks.Text(
        "--queries", "DIR", "A folder with a subfolder of spoken examples for each query.");

    private readonly Option<string[]> single = new("--query")
    {
        Description = "A recording, or seconds START to END of one. Repeat it; examples of one NAME are one query.",
        HelpName = "[NAME=]FILE[:START-END]",
    };

    private readonly Option<string> model = OptionChecks.Text(
        "--model", "MODEL", "A discovered or a trained model; by default the bundled English one.");

    private readonly Option<string> index = OptionChecks.Text(
        "--index", "FILE", "Keep the index in this file, so that later searches are quick. Changed audio is indexed again.");

    private readonly Option<string> output = OptionChecks.Output(
        "PATH", "The table of hits to write; standard output by default.");

    private readonly Option<int?> top = OptionChecks.Number<int>(
        "--top", $"The most hits of a query; {Defaults.MostHits} by default.", 1, int.MaxValue);

    public SearchCommand()
        : base("search", "Find the places in recordings that sound like spoken examples.") =>
        Declare(
            [input.Paths], [folder, single, model, output, index, top, warping, cepstra, .. input.Options, .. Cluster.Options]);

    protected override CorpusJob Prepare(ParseResult parsed, Terminal terminal)
    {
        OptionChecks.Refuse(parsed, parsed.GetValue(cepstra) ? [model] : [], "does not go with --mfcc");
        string? path = parsed.GetValue(output);
        OutputChecks.Differ(parsed, output, index);
        OutputChecks.Ensure(path, parsed, output);
        SpokenQuery[] queries = Queries(parsed);
        if (queries.Length == 0 && parsed.GetValue(index) is null)
        {
            throw new UsageException("Give --queries or --query; or only --index, to make the index.");
        }

        var options = new SearchOptions
        {
            Model = parsed.GetValue(model) is { } modelPath ? ModelCatalog.Open(modelPath) : null,
            Cepstra = parsed.GetValue(cepstra),
            IndexPath = parsed.GetValue(index),
            Warping = parsed.GetValue(warping) ?? Defaults.Warping,
            MostHits = parsed.GetValue(top) ?? Defaults.MostHits,
            Threads = Threads(parsed),
        };
        Corpus corpus = input.Load(parsed);
        Utterance[] examples = [.. queries.SelectMany(query => query.Examples)];
        OutputChecks.KeepFiles(parsed, examples.Select(each => each.Recording.Name));
        Findings Search(Share share, IProgress<ProgressReport>? progress)
        {
            SearchOptions own = share.Count == 1 || options.IndexPath is null
                ? options
                : options with { IndexPath = $"{options.IndexPath}.{share.Index + 1}-of-{share.Count}" };
            var speech = SpeechIndex.Build(WithQueried(share.Of(corpus), corpus, examples), own, progress, terminal.Cancellation);
            SearchResult? found = speech.Count > 0 ? speech.Search(queries, progress, terminal.Cancellation) : null;
            return new Findings([.. speech.Problems, .. found?.Problems ?? []])
            {
                Hits = found?.Hits ?? [],
                Indexed = speech.Count,
                Reused = speech.Reused,
                Searched = found?.Searched ?? 0,
            };
        }

        return new CorpusJob(corpus, Search)
        {
            Merge = shares => Merge(shares, queries, options.MostHits),
            Finish = result => Finish(result, path, options.IndexPath, queries.Length > 0, terminal),
            OtherInputs = examples.Select(example => example.Recording.Name),
        };
    }

    // A query that fits in no recording of one share may fit in another's.
    private static Findings Merge(Findings[] shares, SpokenQuery[] queries, int mostHits)
    {
        ILookup<string, SearchHit> hits = shares.SelectMany(share => share.Hits).Distinct().ToLookup(hit => hit.Query);
        HashSet<Problem> mended = [.. shares.SelectMany(share => share.Problems).Where(problem =>
            problem.IsWarning && hits.Any(query => problem.Source == SpeechIndex.SourceOf(query.Key)))];
        return new Findings([.. shares.SelectMany(share => share.Problems).Except(mended)])
        {
            Hits =
            [
                .. queries.SelectMany(query => hits[query.Name].OrderByDescending(hit => hit.Score)
                    .ThenBy(hit => hit.Utterance, StringComparer.Ordinal).Take(mostHits)),
            ],
            Indexed = shares.Sum(share => share.Indexed),
            Reused = shares.Sum(share => share.Reused),
            Searched = shares.Max(share => share.Searched),
        };
    }

    private static void Finish(Findings result, string? path, string? indexPath, bool hasQueries, Terminal terminal)
    {
        terminal.Report(result.Problems);
        OutputChecks.RequireAny(result.Indexed);
        if (indexPath is { } file && (result.Reused < result.Indexed || !hasQueries))
        {
            terminal.Note($"Indexed {result.Indexed - result.Reused} of {MessageText.Count(result.Indexed, "utterance")} in {file}.");
        }

        if (!hasQueries)
        {
            return;
        }

        if (result.Searched == 0)
        {
            throw new InputException("the queries", "none has a usable example", "mend the problems named above");
        }

        if (path is null)
        {
            HitFile.Write(terminal.Output, result.Hits);
            return;
        }

        HitFile.Save(path, result.Hits);
        terminal.Note($"Wrote {MessageText.Count(result.Hits.Count, "hit")} to {path}.");
    }

    // A stretch of one of the corpus's recordings is adapted with its speaker, so every share needs that speaker.
    private static Corpus WithQueried(Corpus share, Corpus whole, Utterance[] examples)
    {
        static string FileOf(Utterance utterance) => Path.GetFullPath(utterance.Recording.Name);
        HashSet<string> files = [.. examples.Where(each => each.IsSegment).Select(FileOf)];
        if (share == whole || files.Count == 0)
        {
            return share;
        }

        HashSet<string> speakers = [.. whole.Utterances.Where(each => files.Contains(FileOf(each))).Select(each => each.Speaker)];
        return new Corpus(
            share.Utterances.UnionBy(whole.Utterances.Where(each => speakers.Contains(each.Speaker)), each => each.Id));
    }

    // A file's own name may have = or : in it, so the first reading under which the file exists is taken.
    private static SpokenQuery Parse(string text, int? channel)
    {
        int equals = text.IndexOf('=', StringComparison.Ordinal);
        (string? Name, string Place)[] readings =
            equals > 0 ? [(null, text), (text[..equals], text[(equals + 1)..])] : [(null, text)];
        foreach ((string? name, string place) in readings)
        {
            Match span = File.Exists(place) ? Match.Empty : TimeSpanOfFile().Match(place);
            string file = span.Success ? span.Groups[1].Value : place;
            if (File.Exists(file))
            {
                double Seconds(int group) => double.Parse(span.Groups[group].Value, CultureInfo.InvariantCulture);
                string times = place[file.Length..];
                var example = new Utterance(times.TrimStart(':'), file, Recording.FromFile(file, channel));
                example = span.Success ? example with { Start = Seconds(2), End = Seconds(3) } : example;
                return new SpokenQuery(name ?? Path.GetFileNameWithoutExtension(file) + times, [example]);
            }
        }

        throw new InputException(text, "there is no such recording", "write FILE, or FILE:START-END as in talk.wav:12.5-13.1");
    }

    [GeneratedRegex(@"^(.+):([0-9]{1,9}(?:\.[0-9]*)?)-([0-9]{1,9}(?:\.[0-9]*)?)$")]
    private static partial Regex TimeSpanOfFile();

    private SpokenQuery[] Queries(ParseResult parsed) =>
    [
        .. (parsed.GetValue(folder) is { } path ? SpokenQuery.LoadFolder(path) : [])
            .Concat((parsed.GetValue(single) ?? []).Select(text => Parse(text, input.Channel(parsed))))
            .GroupBy(query => query.Name, (name, parts) => new SpokenQuery(name, [.. parts.SelectMany(part => part.Examples)])),
    ];
}
