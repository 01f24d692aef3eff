using System.Collections;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>The model and the alignments that training starts from when there is no earlier model.</summary>
internal static class FlatStart
{
    /// <summary>A model with one Gaussian, of zero mean and unit variance, in every state.</summary>
    public static GaussianMixtures InitialModel(int stateCount, int dimension)
    {
        Gaussian[] mixture = [new Gaussian(Weight: 1, new float[dimension], [.. Enumerable.Repeat(1f, dimension)])];
        return new GaussianMixtures([.. Enumerable.Repeat(mixture, stateCount)]);
    }

    /// <summary>
    /// An alignment with the corpus's own phone times, if it has them. Otherwise long quiet stretches are silence, and the phones
    /// of each word's first pronunciation share the other frames equally.
    /// </summary>
    public static Alignment InitialAlignment(TrainingUtterance utterance, int statesPerPhone)
    {
        int[] phones = [.. utterance.Transcript.Words.SelectMany(word => word.Pronunciations[0].Phones)];
        AlignedPhone[] alignedPhones = utterance.Transcript.FixedEndFrames is { } ends
            ? AlignToFixedEnds(phones, ends)
            : SpreadOverSpeech(phones, utterance.Features.PauseFrames);
        return Alignment.WithEqualStateDurations(alignedPhones, statesPerPhone);
    }

    // In a transcript with times, each phone is a word.
    private static AlignedPhone[] AlignToFixedEnds(int[] phones, int[] ends) =>
        [.. phones.Select((phone, i) => new AlignedPhone(phone, Word: i, Start: i > 0 ? ends[i - 1] : 0, End: ends[i]))];

    // A phone whose frames lie on both sides of a pause appears twice.
    private static AlignedPhone[] SpreadOverSpeech(int[] phones, BitArray isPause)
    {
        const int PauseIndex = -1;
        long speechFrameCount = Enumerable.Range(0, isPause.Length).Count(frame => !isPause[frame]);
        long speechFramesSoFar = 0;
        int? previousIndex = null;
        List<AlignedPhone> alignedPhones = [];
        for (int frame = 0; frame < isPause.Length; frame++)
        {
            int index = PauseIndex;
            if (!isPause[frame])
            {
                index = (int)(speechFramesSoFar * phones.Length / speechFrameCount);
                speechFramesSoFar++;
            }

            if (index == previousIndex)
            {
                alignedPhones[^1] = alignedPhones[^1] with { End = frame + 1 };
            }
            else
            {
                int phone = index == PauseIndex ? PhoneSet.Silence : phones[index];
                alignedPhones.Add(new AlignedPhone(phone, Word: -1, Start: frame, End: frame + 1));
                previousIndex = index;
            }
        }

        return [.. alignedPhones];
    }
}
