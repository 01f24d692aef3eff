using System.Diagnostics;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Recipes;
using Sonant.Training;
using static System.FormattableString;
using static Sonant.IO.BinaryFields;

namespace Sonant.Svm;

/// <summary>Trains an SVM/HMM's SVMs in small batches, each of which is a stage of the checkpoint.</summary>
/// <param name="run">The training.</param>
/// <param name="batchTrainer">Trains SVMs on the sampled frames.</param>
/// <param name="pointCount">The number of those frames.</param>
internal sealed class SvmStages(TrainingRun run, SvmBatchTrainer batchTrainer, int pointCount)
{
    // Each of these is a second or a few of work.
    private const int SvmsPerStage = 128, ContextPairsPerStage = 8;

    private readonly Workers workers = run.Workers;

    /// <summary>Returns an SVM for each pair of classes, in the order of <see cref="OneVsOnePairs"/>.</summary>
    public BinarySvm[] TrainPairs(ClassExamples[] examples)
    {
        ClassPair[] pairs =
        [
            .. from pair in OneVsOnePairs.All(examples.Length)
               select new ClassPair(examples[pair.Positive], examples[pair.Negative]),
        ];
        batchTrainer.SearchSharedGrid(pairs.Length, i => pairs[i]);

        workers.Progress.BeginStage("Training pairs", pairs.Length);
        List<BinarySvm> svms = [];
        foreach ((int number, ClassPair[] batch) in pairs.Chunk(SvmsPerStage).Index())
        {
            svms.AddRange(RestoreOrTrain(
                Invariant($"pairs-{number}"),
                () => batchTrainer.TrainAll(batch.Length, i => batch[i]),
                SupportVectorSection.WriteSvms,
                reader => ReadSvms(reader, batch.Length)));
        }

        return [.. svms];
    }

    /// <summary>
    /// Trains context-dependent SVMs for pairs of classes, in order, and returns the pairs that gain from them.
    /// </summary>
    public TrainedContextPair[] TrainContextPairs(ContextPairTrainer trainer, int[][] pairs, TimeSpan maxTime)
    {
        var clock = Stopwatch.StartNew();
        List<TrainedContextPair> trained = [];
        workers.Progress.BeginStage("Training pairs in context", pairs.Length);
        foreach (int[][] batch in pairs.Chunk(ContextPairsPerStage).TakeWhile(_ => clock.Elapsed < maxTime))
        {
            trained.AddRange(RestoreOrTrain(
                Invariant($"contexts-{trained.Count}"),
                () => TrainContextBatch(trainer, batch),
                WriteContextPairs,
                reader => Array.ConvertAll(batch, classes => ReadContextPair(reader, classes, trainer))));
        }

        if (trained.Count < pairs.Length)
        {
            string cause = Invariant($"the time for contexts ran out after {trained.Count} of {pairs.Length} pairs");
            run.Data.Problems.Add(Problem.Warning("the model", cause, "raise --context-seconds for more"));
        }

        return [.. trained.Where(pair => pair.Svms.Length > 0)];
    }

    private static void WriteContextPairs(BinaryWriter writer, TrainedContextPair[] pairs)
    {
        foreach (TrainedContextPair pair in pairs)
        {
            foreach (ContextNode root in pair.Roots)
            {
                WriteTree(writer, root);
            }

            SupportVectorSection.WriteSvms(writer, pair.Svms);
        }
    }

    // A tree is stored depth first, and a leaf as a question with no answers.
    private static void WriteTree(BinaryWriter writer, ContextNode node)
    {
        if (node.Split is not var (question, yes, no))
        {
            writer.WriteArray<bool>([]);
            return;
        }

        writer.WriteArray<bool>(question.Answers);
        writer.Write(question.AsksRight);
        WriteTree(writer, yes);
        WriteTree(writer, no);
    }

    private TrainedContextPair[] TrainContextBatch(ContextPairTrainer trainer, int[][] batch)
    {
        var trained = new TrainedContextPair[batch.Length];
        workers.ForEach(batch.Length, batchTrainer.Trainers, (i, svmTrainer) =>
        {
            trained[i] = trainer.TrainPair(batch[i], svmTrainer, batchTrainer.SharedParameters);
            workers.Progress.Advance(1);
        });
        return trained;
    }

    private TrainedContextPair ReadContextPair(BinaryReader reader, int[] classes, ContextPairTrainer trainer)
    {
        ContextNode[] roots = Array.ConvertAll(classes, @class => ReadTree(reader, trainer.CreateRoot(@class)));

        // There is an SVM for each pair of leaves, unless neither class was split.
        int leafPairCount = roots[0].Leaves.Length * roots[1].Leaves.Length;
        return new TrainedContextPair(classes, roots, ReadSvms(reader, leafPairCount > 1 ? leafPairCount : 0));
    }

    private ContextNode ReadTree(BinaryReader reader, ContextNode node)
    {
        bool[] answers = reader.ReadArray<bool>();
        if (answers.Length == 0)
        {
            return node;
        }

        Require(answers.Length == Neighbour.CountFor(run.Data.Phones.Count), "a rule does not fit the phones");
        var question = new SplitQuestion(reader.ReadBoolean(), answers);
        ContextNode yes = node.ChildFor(question, true);
        ContextNode no = node.ChildFor(question, false);
        Require(yes.Examples.Count > 0 && no.Examples.Count > 0, "a rule divides nothing");
        node.Split = (question, ReadTree(reader, yes), ReadTree(reader, no));
        return node;
    }

    private BinarySvm[] ReadSvms(BinaryReader reader, int count)
    {
        BinarySvm[] svms = SupportVectorSection.ReadSvms(reader, pointCount);
        Require(svms.Length == count, "the machines do not match the classes");
        return svms;
    }

    private T[] RestoreOrTrain<T>(string stage, Func<T[]> train, Action<BinaryWriter, T[]> write, Func<BinaryReader, T[]> read)
    {
        if (run.Checkpoint.FindStage(stage) is { } reader)
        {
            T[] restored = read(reader);
            workers.Progress.Advance(restored.Length);
            return restored;
        }

        T[] trained = train();
        run.Checkpoint.SaveIfDue(stage, writer => write(writer, trained), isLast: true);
        return trained;
    }
}
