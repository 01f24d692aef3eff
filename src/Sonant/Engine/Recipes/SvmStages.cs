using System.Diagnostics;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Svm;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>Trains an SVM/HMM's machines a batch at a time, and keeps each batch in the checkpoint.</summary>
internal sealed class SvmStages(TrainingRun run, SvmBatchTrainer batch, int points)
{
    // About a second of work, or a few.
    private const int MachinesInStage = 128, PairsInStage = 8;

    private readonly Workers workers = run.Workers;

    /// <summary>A machine for each of the <see cref="OneVsOnePairs"/>.</summary>
    public BinarySvm[] TrainPairs(ClassExamples[] samples)
    {
        ClassPair[] contests =
            [.. OneVsOnePairs.All(samples.Length).Select(pair => new ClassPair(samples[pair.Positive], samples[pair.Negative]))];
        batch.SearchSharedGrid(contests.Length, i => contests[i]);
        workers.Progress.BeginStage("Training pairs", contests.Length);
        BinarySvm[] Stage(ClassPair[] some, int number) => Resume(
            Invariant($"pairs-{number}"),
            () => batch.TrainAll(some.Length, i => some[i]),
            SupportVectorSection.WriteSvms,
            reader => ReadMachines(reader, some.Length));
        return [.. contests.Chunk(MachinesInStage).SelectMany(Stage)];
    }

    /// <summary>Those of the pairs that gain from contexts, as far as the time goes.</summary>
    public TrainedContextPair[] GrowContexts(ContextPairTrainer training, int[][] pairs, TimeSpan allowed)
    {
        TrainedContextPair[] Grow(int[][] some)
        {
            var result = new TrainedContextPair[some.Length];
            workers.ForEach(some.Length, batch.Trainers, (i, trainer) =>
            {
                result[i] = training.TrainPair(some[i], trainer, batch.SharedParameters);
                workers.Progress.Advance(1);
            });
            return result;
        }

        (Stopwatch clock, List<TrainedContextPair> grown) = (Stopwatch.StartNew(), []);
        workers.Progress.BeginStage("Training pairs in context", pairs.Length);
        foreach (int[][] some in pairs.Chunk(PairsInStage).TakeWhile(_ => clock.Elapsed < allowed))
        {
            grown.AddRange(Resume(
                Invariant($"contexts-{grown.Count}"),
                () => Grow(some),
                (writer, stage) => Array.ForEach(stage, pair => Write(writer, pair)),
                reader => Array.ConvertAll(some, classes => Read(reader, classes, training))));
        }

        if (grown.Count < pairs.Length)
        {
            string cause = Invariant($"the time for contexts ran out after {grown.Count} of {pairs.Length} pairs");
            run.Data.Problems.Add(Problem.Warning("the model", cause, "raise --context-seconds for more"));
        }

        return [.. grown.Where(pair => pair.Machines.Length > 0)];
    }

    private static void Write(BinaryWriter writer, TrainedContextPair pair)
    {
        void WriteTree(ContextNode node)
        {
            writer.WriteArray<bool>(node.Split?.Rule.Answers);
            if (node.Split is var (rule, yes, no))
            {
                writer.Write(rule.AsksRight);
                WriteTree(yes);
                WriteTree(no);
            }
        }

        Array.ForEach(pair.Roots, WriteTree);
        SupportVectorSection.WriteSvms(writer, pair.Machines);
    }

    private TrainedContextPair Read(BinaryReader reader, int[] classes, ContextPairTrainer training)
    {
        ContextNode ReadTree(ContextNode node)
        {
            if (reader.ReadArray<bool>() is { Length: > 0 } answers)
            {
                BinaryFields.Require(
                    answers.Length == Neighbour.CountFor(run.Data.Phones.Count), "a rule does not fit the phones");
                var rule = new SplitQuestion(reader.ReadBoolean(), answers);
                (ContextNode yes, ContextNode no) = (node.ChildFor(rule, true), node.ChildFor(rule, false));
                BinaryFields.Require(yes.Examples.Count > 0 && no.Examples.Count > 0, "a rule divides nothing");
                node.Split = (rule, ReadTree(yes), ReadTree(no));
            }

            return node;
        }

        ContextNode[] roots = [.. classes.Select(training.CreateRoot).Select(ReadTree)];
        int pairsOfLeaves = roots[0].Leaves.Length * roots[1].Leaves.Length;
        return new TrainedContextPair(classes, roots, ReadMachines(reader, pairsOfLeaves > 1 ? pairsOfLeaves : 0));
    }

    private BinarySvm[] ReadMachines(BinaryReader reader, int count)
    {
        BinarySvm[] machines = SupportVectorSection.ReadSvms(reader, points);
        BinaryFields.Require(machines.Length == count, "the machines do not match the classes");
        return machines;
    }

    private T[] Resume<T>(string stage, Func<T[]> train, Action<BinaryWriter, T[]> write, Func<BinaryReader, T[]> read)
    {
        if (run.Checkpoint.FindStage(stage) is { } reader)
        {
            T[] stored = read(reader);
            workers.Progress.Advance(stored.Length);
            return stored;
        }

        T[] trained = train();
        run.Checkpoint.SaveIfDue(stage, writer => write(writer, trained), isLast: true);
        return trained;
    }
}
