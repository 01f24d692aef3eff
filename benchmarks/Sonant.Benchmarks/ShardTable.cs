using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>shards</c>: splits the time of a sharded training into its parts, and extrapolates each to a large cluster. The parts
/// are solved for from two runs: one with four tasks in each step, and one with a single task and twice the speech.
/// </summary>
internal static class ShardTable
{
    // The cluster and the corpus for which the time is estimated.
    private const int ClusterNodes = 64;
    private const int ClusterHours = 1000;

    public static void Print(Bench bench)
    {
        var fourTasks = ShardedTrainingRun.Measure(bench, corpusCopies: 1, tasksPerStep: 4);
        var twiceTheSpeech = ShardedTrainingRun.Measure(bench, corpusCopies: 2, tasksPerStep: 1);
        double hours = fourTasks.SpeechHours;
        int steps = fourTasks.StepCount;
        double mergeSeconds = fourTasks.MedianMergeSeconds;

        // The time in tasks is (4 * steps * startUp) + work in the first run, and (steps * startUp) + (2 * work) in the second.
        double startUpSeconds = ((2 * fourTasks.TaskSeconds) - twiceTheSpeech.TaskSeconds) / (7 * steps);
        double workSecondsPerHour = (fourTasks.TaskSeconds - (4 * steps * startUpSeconds)) / hours;

        // The time outside tasks and merges has one part that is proportional to the speech, and one that is fixed.
        double serialSeconds = fourTasks.CoordinatorSeconds - (4 * steps * mergeSeconds);
        double serialSecondsForTwice = twiceTheSpeech.CoordinatorSeconds - (steps * mergeSeconds);
        double serialSecondsPerHour = (serialSecondsForTwice - serialSeconds) / hours;
        double fixedSeconds = serialSeconds - (serialSecondsPerHour * hours);

        (string Name, string Measured, double EstimatedSeconds)[] parts =
        [
            ("the tasks' work", $"{workSecondsPerHour:0.0} s an hour", workSecondsPerHour * ClusterHours / ClusterNodes),
            ($"starting a task, in each of {steps} steps", $"{startUpSeconds:0.00} s", steps * startUpSeconds),
            ("checking and merging a result", $"{1000 * mergeSeconds:0} ms", steps * ClusterNodes * mergeSeconds),
            ("features, the tree and task files, on one node", $"{serialSecondsPerHour:0.00} s an hour",
                serialSecondsPerHour * ClusterHours),
            ("the small models and the updates, on one node", $"{fixedSeconds:0} s", fixedSeconds),
        ];
        PrintHeader("Part", "Measured", $"Estimate for {ClusterHours} h on {ClusterNodes} nodes");
        foreach ((string name, string measured, double estimatedSeconds) in parts)
        {
            PrintRow(name, measured, $"{estimatedSeconds:0} s");
        }

        PrintRow("in all", "", $"{parts.Sum(part => part.EstimatedSeconds) / 60:0} min");
    }
}
