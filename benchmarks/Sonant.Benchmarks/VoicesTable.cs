using Sonant.Audio;
using Sonant.Corpora;
using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>voices</c>, with its plot: the gain of the sequence margin against the number of training speakers. More speakers
/// bring more speech, so each number of them is also measured with only as much speech as the first row has.
/// </summary>
internal static class VoicesTable
{
    private const string Recipe = "margin --states 1 --components 8";
    private const double SecondsPerHour = 3600;

    public static void Print(Experiment experiment)
    {
        DataSet training = experiment.TrainingSet;
        DataSet[] more = [.. experiment.MoreTrainingSets];
        DataSet[][] pools = [[EveryNthSpeaker(experiment, 4)], [EveryNthSpeaker(experiment, 2)], [training], [training, .. more]];
        double fixedHours = HoursOf(pools[0]);

        PrintHeader("Speakers", "Hours", "Start", "Trained", "Change", $"Start, {fixedHours:0.0} h", "Trained", "Change");
        List<(int Speakers, double Gain, double FixedHoursGain)> points = [];
        foreach (DataSet[] pool in pools)
        {
            int speakerCount = pool.Sum(set => set.Speakers.Length);
            double hours = HoursOf(pool);
            DataSet[] thinned = pool == pools[0] ? pool : [.. pool.Select(set => Thin(experiment, set, fixedHours / hours))];
            (string[] cells, double gain) = Measure(experiment, pool);
            (string[] thinnedCells, double thinnedGain) = Measure(experiment, thinned);
            PrintRow([$"{speakerCount}", $"{hours:0.0}", .. cells, .. thinnedCells]);
            points.Add((speakerCount, gain, thinnedGain));
        }

        Console.WriteLine($"""

            ```mermaid
            xychart-beta
                title "Bars: all their speech. Line: {fixedHours:0.0} hours of it."
                x-axis "Training speakers" [{string.Join(", ", points.Select(point => $"\"{point.Speakers}\""))}]
                y-axis "Fewer phone errors (%)" 0 --> {Math.Ceiling(points.Max(point => point.Gain)) + 1}
                bar [{string.Join(", ", points.Select(point => $"{point.Gain:0.0}"))}]
                line [{string.Join(", ", points.Select(point => $"{point.FixedHoursGain:0.0}"))}]
            ```
            """);
    }

    // The gain is the relative fall of the phone error, in percent.
    private static (string[] Cells, double Gain) Measure(Experiment experiment, DataSet[] sets)
    {
        TestResult start = MarginTables.TestStart(experiment, Recipe, sets);
        TestResult trained = MarginTables.Test(experiment, Recipe, sets);
        return ([$"{start}", $"{trained}", trained.ChangeFrom(start)], 100 * (1 - (trained.ErrorRate / start.ErrorRate)));
    }

    private static DataSet EveryNthSpeaker(Experiment experiment, int step)
    {
        HashSet<string> speakers = [.. experiment.TrainingSet.Speakers.Where((_, index) => index % step == 0)];
        return experiment.Subset(
            experiment.TrainingSet, $"speakers-1-in-{step}", (utterance, _) => speakers.Contains(utterance.Speaker));
    }

    // Keeps a fraction of the utterances, evenly spaced.
    private static DataSet Thin(Experiment experiment, DataSet set, double fraction) =>
        experiment.Subset(set, $"{set.Name}-thinned", (_, index) => (int)((index + 1) * fraction) > (int)(index * fraction));

    private static double HoursOf(DataSet[] sets) =>
        sets.SelectMany(set => set.Corpus.Utterances).Sum(SecondsOf) / SecondsPerHour;

    private static double SecondsOf(Utterance utterance) => AudioInfo.Read(utterance.Recording.Name).Duration;
}
