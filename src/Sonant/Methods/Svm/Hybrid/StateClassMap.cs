using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Assigns the monophone HMM states to the classes that an SVM/HMM separates. A class is one state of a phone, or several
/// adjacent states. Classes are numbered by phone and then by position.
/// </summary>
internal sealed class StateClassMap
{
    /// <summary>A class with fewer frames could not be cross-validated.</summary>
    public const int MinFramesPerClass = 20;

    /// <summary>The limit on the number of training frames that may be requested for one class.</summary>
    public const int MaxFramesPerClass = 100_000;

    /// <summary>The HMM states of a phone, however many classes it has. They set its minimum duration in frames.</summary>
    public const int HmmStatesPerPhone = 3;

    private readonly int[] classOfState;

    /// <summary>Makes classes for the phones that have enough frames. The filler never gets one.</summary>
    /// <param name="set">Utterances that are aligned with three states in a phone.</param>
    /// <param name="phoneCount">The number of phones.</param>
    /// <param name="classesPerPhone">The classes wanted for a phone. A phone with too few frames gets one class, or none.</param>
    public StateClassMap(TrainingSet set, int phoneCount, int classesPerPhone)
    {
        int[] stateFrameCounts = CountStateFrames(set, phoneCount);
        classOfState = new int[stateFrameCounts.Length];
        Array.Fill(classOfState, StateClass.Unknown);
        List<int> classFrameCounts = [];
        for (int phone = 0; phone < phoneCount; phone++)
        {
            int firstState = phone * HmmStatesPerPhone;
            int[] frameCounts = ChooseClasses(stateFrameCounts.AsSpan(firstState, HmmStatesPerPhone), classesPerPhone);
            if (frameCounts.Length > 0)
            {
                for (int position = 0; position < HmmStatesPerPhone; position++)
                {
                    classOfState[firstState + position] = classFrameCounts.Count + ClassInPhone(position, frameCounts.Length);
                }

                classFrameCounts.AddRange(frameCounts);
            }

            if (phone == PhoneSet.Silence)
            {
                FirstSpeechClass = classFrameCounts.Count;
            }
        }

        FrameCounts = [.. classFrameCounts];
    }

    /// <summary>The number of frames that each class has in the corpus.</summary>
    public int[] FrameCounts { get; }

    /// <summary>The first class of a speech phone. The classes of silence come before it.</summary>
    public int FirstSpeechClass { get; }

    /// <summary>The state segments of an utterance's alignment, in frames. An unaligned utterance has none.</summary>
    public static IEnumerable<(StateInContext Context, int Start, int End)> StateSegmentsOf(TrainingUtterance utterance) =>
        utterance.Alignment is { } alignment ? ContextStatistics.StateSegments(alignment) : [];

    /// <summary>Returns the class of a phone's HMM state, or <see cref="StateClass.Unknown"/>.</summary>
    public int ClassOf(int phone, int position) => classOfState[(phone * HmmStatesPerPhone) + position];

    /// <summary>Returns the number of classes that a phone has.</summary>
    public int ClassCountOf(int phone) =>
        ClassOf(phone, 0) == StateClass.Unknown ? 0 : ClassOf(phone, HmmStatesPerPhone - 1) - ClassOf(phone, 0) + 1;

    private static int ClassInPhone(int position, int classCount) => position * classCount / HmmStatesPerPhone;

    private static int[] CountStateFrames(TrainingSet set, int phoneCount)
    {
        var frameCounts = new int[phoneCount * HmmStatesPerPhone];
        foreach ((StateInContext context, int start, int end) in set.Utterances.SelectMany(StateSegmentsOf))
        {
            if (context.Phone != PhoneSet.Filler)
            {
                frameCounts[(context.Phone * HmmStatesPerPhone) + context.Position] += end - start;
            }
        }

        return frameCounts;
    }

    // Returns the frame count of each class of one phone. There are as many classes as wanted if each has enough frames,
    // otherwise one class if that has enough, and otherwise none.
    private static int[] ChooseClasses(ReadOnlySpan<int> stateFrameCounts, int wantedCount)
    {
        ReadOnlySpan<int> classCounts = [Math.Min(wantedCount, HmmStatesPerPhone), 1];
        foreach (int classCount in classCounts)
        {
            var classFrameCounts = new int[classCount];
            for (int position = 0; position < HmmStatesPerPhone; position++)
            {
                classFrameCounts[ClassInPhone(position, classCount)] += stateFrameCounts[position];
            }

            if (classFrameCounts.Min() >= MinFramesPerClass)
            {
                return classFrameCounts;
            }
        }

        return [];
    }
}
