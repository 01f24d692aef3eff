using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// The frames that an SVM/HMM is trained on: of each class an evenly spaced sample, which takes few from any one segment. The
/// frames of a class lie together, so that its machines draw on one part of the store.
/// </summary>
internal sealed class StateClassMap
{
    /// <summary>A class with fewer cannot be cross-validated.</summary>
    public const int MinFramesPerClass = 20;

    /// <summary>Of one class.</summary>
    public const int MaxFramesPerClass = 100_000;

    /// <summary>The HMM states in a phone, however many classes it has. They give it its minimum duration.</summary>
    public const int HmmStatesPerPhone = 3;

    private readonly int[] classes;

    /// <param name="set">Utterances that are aligned with three states in a phone.</param>
    /// <param name="phoneCount">Their number.</param>
    /// <param name="classesPerPhone">The classes in a phone. One that has too few frames for so many gets one, or none.</param>
    public StateClassMap(TrainingSet set, int phoneCount, int classesPerPhone)
    {
        var frames = new int[phoneCount * HmmStatesPerPhone];
        foreach ((StateInContext context, int start, int end) in set.Utterances.SelectMany(VisitsOf))
        {
            frames[(context.Phone * HmmStatesPerPhone) + context.Position] += context.Phone == PhoneSet.Filler ? 0 : end - start;
        }

        (classes, List<int> counts) = (new int[frames.Length], []);
        for (int phone = 0; phone < phoneCount; phone++)
        {
            int[] own = frames[(phone * HmmStatesPerPhone)..((phone + 1) * HmmStatesPerPhone)];
            int[] Divided(int parts) =>
                [.. own.Index().GroupBy(each => each.Index * parts / HmmStatesPerPhone, each => each.Item, (_, all) => all.Sum())];
            int[] parts = new[] { Divided(classesPerPhone), Divided(1) }.FirstOrDefault(each => each.Min() >= MinFramesPerClass, []);
            for (int position = 0; position < HmmStatesPerPhone; position++)
            {
                classes[(phone * HmmStatesPerPhone) + position] =
                    parts.Length == 0 ? StateClass.Unknown : counts.Count + (position * parts.Length / HmmStatesPerPhone);
            }

            counts.AddRange(parts);
            FirstSpeechClass = phone == PhoneSet.Silence ? counts.Count : FirstSpeechClass;
        }

        FrameCounts = [.. counts];
    }

    /// <summary>The frames that each class has in the corpus.</summary>
    public int[] FrameCounts { get; }

    /// <summary>The classes of silence come before this one.</summary>
    public int FirstSpeechClass { get; }

    public int ClassOf(int phone, int position) => classes[(phone * HmmStatesPerPhone) + position];

    /// <summary>The classes that a phone has.</summary>
    public int ClassCountOf(int phone) =>
        ClassOf(phone, 0) == StateClass.Unknown ? 0 : ClassOf(phone, HmmStatesPerPhone - 1) - ClassOf(phone, 0) + 1;

    /// <summary>At most <paramref name="maxPerClass"/> frames of each class, and the context of each frame.</summary>
    public (Matrix Frames, ClassExamples[] Samples, StateInContext[] Contexts) SampleFrames(
        TrainingSet set, FeatureProjection projection, int maxPerClass, Workers workers)
    {
        // Frames in like contexts serve the same machines, whose sums then have longer runs.
        static int Neighbour(StateInContext context) => context.Position == HmmStatesPerPhone - 1 ? context.Right : context.Left;
        SelectedFrame[] picks = [.. SelectFrames(set, maxPerClass).OrderBy(pick => (pick.Class, Neighbour(pick.Context)))];
        ILookup<int, int> rowsOfClass =
            picks.Index().OrderBy(each => each.Item.Segment).ToLookup(each => each.Item.Class, each => each.Index);
        ILookup<int, int> rowsOfUtterance = picks.Index().ToLookup(each => each.Item.Utterance, each => each.Index);
        var frames = new Matrix(picks.Length, projection.OutputDimension);
        workers.ForEach(set.Utterances.Count, () => new Matrix(0, 0), (index, features) =>
        {
            TrainingUtterance utterance = set.Utterances[index];
            utterance.Project(projection, features.Reshape(utterance.FrameCount, projection.OutputDimension).Values);
            foreach (int row in rowsOfUtterance[index])
            {
                features[picks[row].Frame].CopyTo(frames[row]);
            }
        });
        ClassExamples SampleOf(int @class) => new([.. rowsOfClass[@class]], [.. rowsOfClass[@class].Select(row => picks[row].Segment)]);
        ClassExamples[] samples = [.. Enumerable.Range(0, FrameCounts.Length).Select(SampleOf)];
        return (frames, samples, Array.ConvertAll(picks, pick => pick.Context));
    }

    private static IEnumerable<(StateInContext Context, int Start, int End)> VisitsOf(TrainingUtterance utterance) =>
        utterance.Alignment is { } alignment ? ContextStatistics.StateSegments(alignment) : [];

    private IEnumerable<SelectedFrame> SelectFrames(TrainingSet set, int maxPerClass)
    {
        Queue<int>[] wanted = Array.ConvertAll(FrameCounts, count => new Queue<int>(ClassExamples.EvenlySpacedIndices(count, maxPerClass)));
        (var seen, int segment) = (new int[wanted.Length], 0);
        foreach ((int index, TrainingUtterance utterance) in set.Utterances.Index())
        {
            foreach ((StateInContext context, int start, int end) in VisitsOf(utterance))
            {
                segment += context.Position == 0 ? 1 : 0;
                if (ClassOf(context.Phone, context.Position) is not StateClass.Unknown and var @class)
                {
                    seen[@class] += end - start;
                    while (wanted[@class].TryPeek(out int next) && next < seen[@class])
                    {
                        yield return new SelectedFrame(@class, index, end - seen[@class] + wanted[@class].Dequeue(), segment, context);
                    }
                }
            }
        }
    }

    private readonly record struct SelectedFrame(int Class, int Utterance, int Frame, int Segment, StateInContext Context);
}
