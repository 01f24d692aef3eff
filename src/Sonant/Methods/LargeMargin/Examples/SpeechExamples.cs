using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.LargeMargin;

/// <summary>
/// Aligned utterances as examples. They are cut at pauses, where all good paths meet anyway, so that a minibatch holds many
/// voices. Unknown words are left out.
/// </summary>
/// <param name="Training">To train on.</param>
/// <param name="HeldOut">Of other speakers, to stop on.</param>
internal sealed record SpeechExamples(MarginExample[] Training, MarginExample[] HeldOut)
{
    // In frames. A long pause keeps only its two ends, and a phone as long as that is a failure of alignment.
    private const int MinFramesBeforeCut = 150, MaxExampleFrames = 800, MinPauseFrames = 6, PauseEdgeFrames = 50;
    private const double HeldOutFraction = 0.08;
    private const int MaxHeldOutFrames = 200_000;

    /// <param name="set">The utterances.</param>
    /// <param name="projection">For those without a speaker's own.</param>
    /// <param name="admitsLength">Whether a spoken label of some length is kept.</param>
    /// <param name="workers">The threads.</param>
    public static SpeechExamples FromAlignments(TrainingSet set, FeatureProjection projection, Func<int, int, bool> admitsLength, Workers workers)
    {
        TrainingUtterance[] aligned = [.. set.Utterances.Where(utterance => utterance.IsAligned)];
        var pieces = new MarginExample[aligned.Length][];
        workers.ForEach(aligned.Length, i =>
        {
            (Alignment path, Matrix statics) = (aligned[i].Alignment!, aligned[i].Features.Frames);
            FeatureProjection own = aligned[i].AdaptedProjection ?? projection;
            pieces[i] = [.. CutAtPauses(path, admitsLength).Select(phones => ExampleOf(path, statics, own, phones))];
        });
        HashSet<TrainingUtterance> heldOut = SelectHeldOut(aligned);
        MarginExample[] Of(bool held) =>
            [.. aligned.Zip(pieces).Where(each => heldOut.Contains(each.First) == held).SelectMany(each => each.Second)];
        (MarginExample[] training, MarginExample[] others) = (Of(false), Of(true));
        return new SpeechExamples(training.Length > 0 ? training : others, others.Length > 0 ? others : training);
    }

    // The speakers with the least speech, who cost training the least. With too few speakers, every twelfth utterance.
    private static HashSet<TrainingUtterance> SelectHeldOut(TrainingUtterance[] utterances)
    {
        double wanted = Math.Min(MaxHeldOutFrames, HeldOutFraction * utterances.Sum(each => (long)each.FrameCount)), taken = 0;
        HashSet<TrainingUtterance> heldOut = [];
        var speakers = utterances.GroupBy(each => each.Features.Utterance.Speaker);
        foreach (var speaker in speakers.OrderBy(all => all.Sum(each => (long)each.FrameCount)))
        {
            long frames = speaker.Sum(each => (long)each.FrameCount);
            if (taken + frames <= (taken < wanted / 2 ? 2 * wanted : wanted))
            {
                taken += frames;
                heldOut.UnionWith(speaker);
            }
        }

        return taken >= wanted / 2 ? heldOut : [.. utterances.Where((_, i) => i % 12 == 11)];
    }

    // Each piece as its phones: their indices, and their frames, which for a pause may be only a part.
    private static IEnumerable<List<(int Index, int Start, int End)>> CutAtPauses(Alignment alignment, Func<int, int, bool> admitsLength)
    {
        List<List<(int Index, int Start, int End)>> pieces = [[]];
        foreach ((int index, (int phone, _, int start, int end)) in alignment.Phones.Index())
        {
            int before = pieces[^1].Count > 0 ? start - pieces[^1][0].Start : 0, length = end - start;
            bool isLong = length > 2 * PauseEdgeFrames, isLast = index + 1 == alignment.Phones.Length;
            if (phone == PhoneSet.Silence && (isLong || (length >= MinPauseFrames && before >= MinFramesBeforeCut && !isLast)))
            {
                pieces[^1].Add((index, start, start + Math.Min(PauseEdgeFrames, length / 2)));
                pieces.Add([(index, end - Math.Min(PauseEdgeFrames, length - (length / 2)), end)]);
            }
            else if (phone == PhoneSet.Filler || (phone != PhoneSet.Silence && (isLong || !admitsLength(PhoneLabels.LabelOf(phone), length))))
            {
                pieces.Add([]);
            }
            else if (before + length > MaxExampleFrames)
            {
                pieces.Add([(index, start, end)]);
            }
            else
            {
                pieces[^1].Add((index, start, end));
            }
        }

        return pieces.Where(piece => piece.Count > 0 && piece.All(phone => phone.End - phone.Start >= alignment.StatesPerPhone));
    }

    private static MarginExample ExampleOf(
        Alignment alignment, Matrix statics, FeatureProjection projection, List<(int Index, int Start, int End)> phones)
    {
        int first = phones[0].Start;
        var frames = new Matrix(phones[^1].End - first, projection.OutputDimension);
        projection.Apply(statics.View, first, frames.Values);
        (int[] classes, List<LabelledSegment> segments, int states) = (new int[frames.RowCount], [], alignment.StatesPerPhone);
        foreach ((int index, int start, int end) in phones)
        {
            int label = PhoneLabels.LabelOf(alignment.Phones[index].Phone), from = start;
            segments.Add(new LabelledSegment(label, start - first, end - first));
            for (int position = 0; position < states; position++)
            {
                // A part of a pause still passes through every state.
                int later = states - 1 - position;
                int to = later == 0 ? end : Math.Clamp(alignment.FramesOf(index, position).End, from + 1, end - later);
                classes.AsSpan((from - first)..(to - first)).Fill((label * states) + position);
                from = to;
            }
        }

        return new MarginExample(frames, classes) { Segments = [.. segments] };
    }
}
