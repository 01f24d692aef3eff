using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>Makes spoken queries for an experiment that has none, by cutting words out of its training set.</summary>
internal static class Keywords
{
    // Lee and Glass (2012) do not list their ten keywords. These are the ones that are customary for this task on TIMIT.
    private static readonly string[] TimitKeywords =
        ["age", "artists", "children", "development", "money", "organizations", "problem", "surface", "warm", "year"];

    private const int MaxKeywords = 30, MaxExamples = 5, MinTestUtterances = 2;

    // A shorter word is too often a part of other words.
    private const double MinMeanSeconds = 0.35;

    // The limits of an example that the search accepts.
    private const double MinExampleSeconds = 0.06, MaxExampleSeconds = 10;

    /// <summary>Writes a folder of queries for a search in <paramref name="testSet"/>.</summary>
    /// <returns>The folder, and a sentence that says where the queries came from.</returns>
    public static (string Folder, string Note) Cut(Experiment experiment, DataSet testSet)
    {
        DataSet training = experiment.TrainingSet;
        Annotation[] ownTimes = [.. OwnWordTimes(training)];
        IReadOnlyList<Annotation> timedWords =
            ownTimes.Length > 0 ? ownTimes : ModelLabelledTimes.Align(experiment, training, Tier.Words);
        ILookup<string, Example> examples = ExamplesByWord(training, timedWords);

        string[] candidates = [.. WordsOfBothSets(examples, testSet)];
        string[] keywords = experiment.FullTimitTestSet is not null && TimitKeywords.All(candidates.Contains)
            ? TimitKeywords
            : [.. candidates.Where(word => IsLong(examples[word])).Take(MaxKeywords)];
        if (keywords.Length == 0)
        {
            throw new MissingDataException(
                $"no long word of {training.Name} recurs in {testSet.Name}", "give spoken queries with --queries DIR");
        }

        string folder = experiment.WorkPath("queries");
        foreach (string keyword in keywords)
        {
            WriteExamples(examples[keyword], Path.Combine(folder, keyword));
        }

        string times = ownTimes.Length > 0 ? "its own word times" : "model-labelled times";
        return (folder, $"The queries are cut from `{training.Name}` at {times}: {string.Join(", ", keywords)}.");
    }

    private static IEnumerable<Annotation> OwnWordTimes(DataSet set) =>
        from utterance in set.Corpus.Utterances
        from tier in utterance.Tiers
        where tier.Name == Tier.Words
        select new Annotation(utterance.Id, 0, [tier]);

    private static ILookup<string, Example> ExamplesByWord(DataSet set, IReadOnlyList<Annotation> timedWords)
    {
        Dictionary<string, Utterance> utterancesById = set.Corpus.Utterances.ToDictionary(utterance => utterance.Id);
        IEnumerable<Example> examples =
            from annotation in timedWords
            from word in annotation.Tiers[0].Intervals
            where word.Duration is >= MinExampleSeconds and <= MaxExampleSeconds
            select new Example(utterancesById[annotation.Id], word);
        return examples.ToLookup(example => ScoringLabels.Normalize(example.Word.Label));
    }

    // The words that have examples and that several, but not all, of the test utterances contain, the commonest there first.
    private static IEnumerable<string> WordsOfBothSets(ILookup<string, Example> examples, DataSet testSet)
    {
        Annotation[] transcripts = References.Words(testSet);
        return transcripts
            .SelectMany(words => words.Tiers[0].Intervals.Select(word => ScoringLabels.Normalize(word.Label)).Distinct())
            .CountBy(word => word)
            .Where(count => count.Value >= MinTestUtterances && count.Value < transcripts.Length)
            .OrderByDescending(count => count.Value)
            .Select(count => count.Key)
            .Where(word => examples.Contains(word) && KaldiImporter.FileNameFor(word) == word);
    }

    private static bool IsLong(IEnumerable<Example> examples) =>
        examples.Average(example => example.Word.Duration) >= MinMeanSeconds;

    // Each example is from another speaker.
    private static void WriteExamples(IEnumerable<Example> examples, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach ((Utterance utterance, Interval word) in examples.DistinctBy(each => each.Utterance.Speaker).Take(MaxExamples))
        {
            Utterance segment = utterance with { Start = word.Start, End = word.End };
            using FileStream file = File.Create(Path.Combine(folder, utterance.Id + ".wav"));
            WavWriter.Write(file, segment.ExtractSegment(utterance.Recording.Read()));
        }
    }

    private sealed record Example(Utterance Utterance, Interval Word);
}
