using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Cluster;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant search</c>: query-by-example search. It runs a <see cref="SearchJob"/>, and writes the hits.</summary>
internal sealed class SearchCommand : ShardedCommand<SearchJobResult>
{
    private static readonly SearchOptions Defaults = new();

    private readonly CorpusOptionSet corpusOptions = new(
        "CORPUS", "The audio files or corpus folders to search.", TranscriptUse.Ignored);

    private readonly PathOption queryFolder = PathOption.Input(
        "--queries", "DIR", "A folder with a subfolder of spoken examples for each query.");

    private readonly Option<string[]> writtenQueries = OptionFactory.RepeatedText(
        "--query",
        "[NAME=]FILE[:START-END]",
        "A spoken example: a recording, or seconds START to END of one. It may be repeated, and examples with the same NAME "
        + "form one query.");

    private readonly PathOption output = PathOption.MainOutput("PATH", "The table of hits to write; standard output by default.");

    private readonly Option<int?> maxHits = OptionFactory.Number<int>(
        "--top", $"The maximum number of hits of a query; {Defaults.MostHits} by default.", 1, int.MaxValue);

    private readonly PathOption model = PathOption.Input(
        "--model", "MODEL", $"A discovered or a trained model: {ModelOptionSet.ModelValues}, which is the default.");

    private readonly PathOption index = PathOption.Cache(
        "--index", "FILE", "Keep the index in this file, so that later searches are quick. Changed audio is indexed again.");

    private readonly ChoiceOption<WarpingMethod> warping = new(
        "--dtw", "The kind of dynamic time warping; subsequence by default.");

    private readonly Option<bool> cepstra = OptionFactory.Flag("--mfcc", "Compare MFCCs, instead of a model's posteriors.");

    private readonly Option<bool> noSpeakerTransforms = OptionFactory.Flag(
        "--no-speaker-transforms", "Do not adapt the features to each speaker by fMLLR.");

    public SearchCommand()
        : base("search", "Find the places in recordings that sound like spoken examples.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday(queryFolder, writtenQueries, output, maxHits, model, index),
            new("Matching", [warping, cepstra, noSpeakerTransforms]),
            corpusOptions.Group,
            ClusterOptions.Group);

    protected override ShardedJob<SearchJobResult> Prepare(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(cepstra))
        {
            parsed.Refuse([model], "does not go with --mfcc");
        }

        OutputGuard.RequireDifferentFiles(parsed, output, index);
        OutputGuard.CheckFile(parsed, output);
        SpokenQuery[] queries = QueryParser.Collect(
            parsed.GetValue(queryFolder), parsed.GetValue(writtenQueries) ?? [], corpusOptions.ReadChannel(parsed));
        if (queries.Length == 0 && !parsed.Has(index))
        {
            throw new UsageException("Give --queries or --query; or only --index, to make the index.");
        }

        var options = new SearchOptions
        {
            Model = parsed.GetValue(model) is { } modelName ? ModelCatalog.Open(modelName) : null,
            Cepstra = parsed.GetValue(cepstra),
            SpeakerTransforms = !parsed.GetValue(noSpeakerTransforms),
            IndexPath = parsed.GetValue(index),
            ToleratesFullDisk = queries.Length > 0,
            Warping = parsed.GetValue(warping) ?? Defaults.Warping,
            MostHits = parsed.GetValue(maxHits) ?? Defaults.MostHits,
            Threads = Threads(parsed),
        };
        Corpus corpus = corpusOptions.Load(parsed, terminal);
        var search = new SearchJob(corpus, queries, options);
        string[] exampleFiles = [.. search.Examples.Select(example => example.Recording.Name)];
        OutputGuard.ProtectInputs(parsed, exampleFiles);
        return new ShardedJob<SearchJobResult>(corpus)
        {
            Process = (shard, progress) => search.Run(shard, progress, terminal.Cancellation),
            Merge = search.Merge,
            Finish = result => Finish(result, hasQueries: queries.Length > 0, parsed, terminal),
            OtherInputs = exampleFiles,
        };
    }

    private void Finish(SearchJobResult result, bool hasQueries, ParseResult parsed, Terminal terminal)
    {
        terminal.Report(result.Problems);
        OutputGuard.RequireResults(result.IndexedCount);
        int newlyIndexed = result.IndexedCount - result.ReusedCount;
        string? indexPath = parsed.GetValue(index);
        bool isSaved = indexPath is not null
            && !result.Problems.Any(problem => !problem.IsWarning && problem.Source == indexPath);
        if (isSaved && (newlyIndexed > 0 || !hasQueries))
        {
            terminal.Note($"Indexed {newlyIndexed} of {MessageText.Count(result.IndexedCount, "utterance")} in {indexPath}.");
        }

        if (!hasQueries)
        {
            return;
        }

        if (result.SearchedCount == 0)
        {
            throw new InputException("the queries", "none has a usable example", "mend the problems named above");
        }

        if (parsed.GetValue(output) is { } path)
        {
            HitFile.Save(path, result.Hits);
            terminal.Note($"Wrote {MessageText.Count(result.Hits.Count, "hit")} to {path}.");
        }
        else
        {
            HitFile.Write(terminal.Output, result.Hits);
        }
    }
}
