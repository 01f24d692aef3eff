using System.Diagnostics;
using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Models;
using Sonant.Svm;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>Trains an SVM/HMM's machines a batch at a time, and keeps each batch in the checkpoint.</summary>
internal sealed class SvmStages(TrainingRun run, MachineBatch batch, int points)
{
    // About a second of work, or a few.
    private const int MachinesInStage = 128, PairsInStage = 8;

    private readonly Workers workers = run.Workers;

    /// <summary>A machine for each of the <see cref="Pairs"/>.</summary>
    public Machine[] TrainPairs(Sample[] samples)
    {
        Contest[] contests =
            [.. Pairs.Of(samples.Length).Select(pair => new Contest(samples[pair.Positive], samples[pair.Negative]))];
        batch.Search(contests.Length, i => contests[i]);
        workers.Meter.Begin("Training pairs", contests.Length);
        Machine[] Stage(Contest[] some, int number) => Resume(
            Invariant($"pairs-{number}"),
            () => batch.Fit(some.Length, i => some[i]),
            SupportSection.WriteMachines,
            reader => ReadMachines(reader, some.Length));
        return [.. contests.Chunk(MachinesInStage).SelectMany(Stage)];
    }

    /// <summary>Those of the pairs that gain from contexts, as far as the time goes.</summary>
    public GrownPair[] GrowContexts(ContextTraining training, int[][] pairs, TimeSpan allowed)
    {
        GrownPair[] Grow(int[][] some)
        {
            var result = new GrownPair[some.Length];
            workers.ForEach(some.Length, batch.Trainers, (i, trainer) =>
            {
                result[i] = training.Grow(some[i], trainer, batch.Shared);
                workers.Meter.Advance(1);
            });
            return result;
        }

        (Stopwatch clock, List<GrownPair> grown) = (Stopwatch.StartNew(), []);
        workers.Meter.Begin("Training pairs in context", pairs.Length);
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

    private static void Write(BinaryWriter writer, GrownPair pair)
    {
        void WriteTree(ContextNode node)
        {
            writer.WriteArray<bool>(node.Division?.Rule.Class);
            if (node.Division is var (rule, yes, no))
            {
                writer.Write(rule.AsksRight);
                WriteTree(yes);
                WriteTree(no);
            }
        }

        Array.ForEach(pair.Roots, WriteTree);
        SupportSection.WriteMachines(writer, pair.Machines);
    }

    private GrownPair Read(BinaryReader reader, int[] classes, ContextTraining training)
    {
        ContextNode ReadTree(ContextNode node)
        {
            if (reader.ReadArray<bool>() is { Length: > 0 } answers)
            {
                BinaryFields.Require(
                    answers.Length == Neighbour.CountFor(run.Data.Phones.Count), "a rule does not fit the phones");
                var rule = new ContextRule(reader.ReadBoolean(), answers);
                (ContextNode yes, ContextNode no) = (node.Part(rule, true), node.Part(rule, false));
                BinaryFields.Require(yes.Sample.Count > 0 && no.Sample.Count > 0, "a rule divides nothing");
                node.Division = (rule, ReadTree(yes), ReadTree(no));
            }

            return node;
        }

        ContextNode[] roots = [.. classes.Select(training.RootOf).Select(ReadTree)];
        int pairsOfLeaves = roots[0].Leaves.Length * roots[1].Leaves.Length;
        return new GrownPair(classes, roots, ReadMachines(reader, pairsOfLeaves > 1 ? pairsOfLeaves : 0));
    }

    private Machine[] ReadMachines(BinaryReader reader, int count)
    {
        Machine[] machines = SupportSection.ReadMachines(reader, points);
        BinaryFields.Require(machines.Length == count, "the machines do not match the classes");
        return machines;
    }

    private T[] Resume<T>(string stage, Func<T[]> train, Action<BinaryWriter, T[]> write, Func<BinaryReader, T[]> read)
    {
        if (run.Checkpoint.Find(stage) is { } reader)
        {
            T[] stored = read(reader);
            workers.Meter.Advance(stored.Length);
            return stored;
        }

        T[] trained = train();
        run.Checkpoint.Offer(stage, writer => write(writer, trained), isLast: true);
        return trained;
    }
}
