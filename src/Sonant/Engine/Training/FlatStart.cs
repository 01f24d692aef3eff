using System.Collections;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>The model and the alignments that training starts from when it has nothing else.</summary>
internal static class FlatStart
{
    /// <summary>The same Gaussian in every state.</summary>
    public static GaussianMixtures InitialModel(int stateCount, int dimension) =>
        new([.. Enumerable.Repeat<Gaussian[]>([new(1, new float[dimension], [.. Enumerable.Repeat(1f, dimension)])], stateCount)]);

    /// <summary>
    /// The corpus's own times if it has them. Otherwise long quiet stretches are silence, and the phones of each word's first
    /// pronunciation share the rest equally.
    /// </summary>
    public static Alignment InitialAlignment(TrainingUtterance utterance, int statesPerPhone)
    {
        int[] phones = [.. utterance.Transcript.Words.SelectMany(word => word.Pronunciations[0].Phones)];
        if (utterance.Transcript.FixedEndFrames is { } ends)
        {
            return Alignment.WithEqualStateDurations(
                [.. phones.Select((phone, i) => new AlignedPhone(phone, i, i > 0 ? ends[i - 1] : 0, ends[i]))], statesPerPhone);
        }

        BitArray silent = utterance.Features.PauseFrames;
        long spoken = Enumerable.Range(0, silent.Length).Count(frame => !silent[frame]), passed = 0;
        List<AlignedPhone> spans = [];
        for (int frame = 0, previous = int.MinValue; frame < silent.Length; frame++)
        {
            int index = silent[frame] ? -1 : (int)(passed++ * phones.Length / spoken);
            if (index != previous)
            {
                spans.Add(new AlignedPhone(index < 0 ? PhoneSet.Silence : phones[index], -1, frame, frame));
            }

            (spans[^1], previous) = (spans[^1] with { End = frame + 1 }, index);
        }

        return Alignment.WithEqualStateDurations([.. spans], statesPerPhone);
    }
}
