using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>shards</c>: splits the time of a sharded training into its parts, and extrapolates each to a large cluster. The parts
/// are solved for from two runs: one with four tasks in each step, and one with a single task and much more speech.
/// </summary>
internal static class ShardTable
{
    // The cluster and the corpus for which the time is estimated.
    private const int ClusterNodes = 64;
    private const int ClusterHours = 1000;

    // The serial time for each hour is small, so it stands out from the noise only between runs of very different sizes.
    private const int LargeRunCopies = 6;

    public static void Print(Bench bench)
    {
        // The first run also compiles the code. In this order, that raises the estimate instead of lowering it.
        var large = ShardedTrainingRun.Measure(bench, LargeRunCopies, tasksPerStep: 1);
        var fourTasks = ShardedTrainingRun.Measure(bench, corpusCopies: 1, tasksPerStep: 4);
        double hours = fourTasks.SpeechHours;
        int steps = fourTasks.StepCount;
        double mergeSeconds = fourTasks.MedianMergeSeconds;

        // The time in tasks is (4 * steps * startUp) + work with four tasks, and (steps * startUp) + (copies * work) with one.
        double startUpSeconds =
            ((LargeRunCopies * fourTasks.TaskSeconds) - large.TaskSeconds) / (((4 * LargeRunCopies) - 1) * steps);
        double workSecondsPerHour = (fourTasks.TaskSeconds - (4 * steps * startUpSeconds)) / hours;

        // The time outside tasks and merges has one part that is proportional to the speech, and one that is fixed.
        double serialSeconds = fourTasks.CoordinatorSeconds - (4 * steps * mergeSeconds);
        double largeSerialSeconds = large.CoordinatorSeconds - (steps * mergeSeconds);
        double serialSecondsPerHour = (largeSerialSeconds - serialSeconds) / ((LargeRunCopies - 1) * hours);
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
