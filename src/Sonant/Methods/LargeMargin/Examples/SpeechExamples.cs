using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Training;

namespace Sonant.LargeMargin;

/// <summary>
/// The examples for margin training, made from aligned utterances. Utterances are cut into short pieces so that a minibatch holds
/// many speakers. The cuts are at pauses, where all good paths agree anyway. Out-of-vocabulary words are left out.
/// </summary>
/// <param name="Training">The examples to train on.</param>
/// <param name="HeldOut">Examples for early stopping, from other speakers where the corpus has enough.</param>
internal sealed record SpeechExamples(MarginExample[] Training, MarginExample[] HeldOut)
{
    // A piece ends at the first pause of MinPauseFrames once it is MinFramesBeforeCut long, or else before MaxExampleFrames.
    private const int MinPauseFrames = 6;
    private const int MinFramesBeforeCut = 150;
    private const int MaxExampleFrames = 800;

    // Only this many frames are kept at each end of a long pause.
    private const int PauseEdgeFrames = 50;

    // A longer pause always ends a piece. A longer speech phone is a failure of alignment, and is left out.
    private const int MaxPhoneFrames = 2 * PauseEdgeFrames;

    private const double HeldOutFraction = 0.08;
    private const int MaxHeldOutFrames = 200_000;

    // When whole speakers cannot be held out, one utterance in this many is.
    private const int HeldOutUtteranceStride = 12;

    /// <summary>True if <see cref="HeldOut"/> is training speech that <see cref="Training"/> lacks.</summary>
    public bool CanTrainOnHeldOut { get; private init; }

    /// <summary>Cuts the aligned utterances into examples. If either set comes out empty, the other serves as both.</summary>
    /// <param name="set">The utterances. Those without an alignment are skipped.</param>
    /// <param name="development">The utterances to hold out, or null to take some of <paramref name="set"/>.</param>
    /// <param name="projection">The feature transform for utterances that have no speaker-adapted one.</param>
    /// <param name="admitsLength">Given a speech phone's label and length in frames, says whether to keep the phone.</param>
    /// <param name="workers">The threads.</param>
    public static SpeechExamples FromAlignments(
        TrainingSet set,
        TrainingSet? development,
        FeatureProjection projection,
        Func<int, int, bool> admitsLength,
        Workers workers)
    {
        MarginExample[] ExamplesOf(TrainingUtterance[] utterances)
        {
            var examplesByUtterance = new MarginExample[utterances.Length][];
            workers.ForEach(utterances.Length, i =>
            {
                Alignment alignment = utterances[i].Alignment!;
                Matrix staticFeatures = utterances[i].Features.Frames;
                FeatureProjection transform = utterances[i].AdaptedProjection ?? projection;
                IEnumerable<List<PhoneSpan>> pieces = CutAtPauses(alignment, admitsLength);
                examplesByUtterance[i] = [.. pieces.Select(piece => ExampleOf(alignment, staticFeatures, transform, piece))];
            });
            return [.. examplesByUtterance.SelectMany(examples => examples)];
        }

        TrainingUtterance[] aligned = AlignedUtterancesOf(set);
        TrainingUtterance[] heldOutUtterances =
            development is null ? [.. aligned.Intersect(SelectHeldOut(aligned))] : AlignedUtterancesOf(development);
        MarginExample[] training = ExamplesOf([.. aligned.Except(heldOutUtterances)]);
        MarginExample[] heldOut = ExamplesOf(heldOutUtterances);
        if (development is not null && heldOut.Length == 0)
        {
            throw new InputException(
                DevelopmentSet.Name, "none of it could be aligned", "check that its transcripts match its audio");
        }

        return new SpeechExamples(training.Length > 0 ? training : heldOut, heldOut.Length > 0 ? heldOut : training)
        {
            CanTrainOnHeldOut = development is null && training.Length > 0 && heldOut.Length > 0,
        };
    }

    private static TrainingUtterance[] AlignedUtterancesOf(TrainingSet set) =>
        [.. set.Utterances.Where(utterance => utterance.IsAligned)];

    // Holds out the speakers with the least speech, since training loses the least without them.
    private static HashSet<TrainingUtterance> SelectHeldOut(TrainingUtterance[] utterances)
    {
        double targetFrames = Math.Min(MaxHeldOutFrames, HeldOutFraction * CountFrames(utterances));
        double heldOutFrames = 0;
        HashSet<TrainingUtterance> heldOut = [];
        var speakers = utterances.GroupBy(utterance => utterance.Features.Utterance.Speaker);
        foreach (IEnumerable<TrainingUtterance> speaker in speakers.OrderBy(CountFrames))
        {
            // Until half the target is reached, a speaker may overshoot it, up to double.
            double maxFrames = heldOutFrames < targetFrames / 2 ? 2 * targetFrames : targetFrames;
            long speakerFrames = CountFrames(speaker);
            if (heldOutFrames + speakerFrames <= maxFrames)
            {
                heldOutFrames += speakerFrames;
                heldOut.UnionWith(speaker);
            }
        }

        if (heldOutFrames >= targetFrames / 2)
        {
            return heldOut;
        }

        return [.. utterances.Where((_, i) => i % HeldOutUtteranceStride == HeldOutUtteranceStride - 1)];
    }

    private static long CountFrames(IEnumerable<TrainingUtterance> utterances) =>
        utterances.Sum(utterance => (long)utterance.FrameCount);

    // Returns the phones of each piece. A piece is dropped if one of its phones has fewer frames than states.
    private static IEnumerable<List<PhoneSpan>> CutAtPauses(Alignment alignment, Func<int, int, bool> admitsLength)
    {
        bool IsUnusable(int phone, int length) => phone switch
        {
            PhoneSet.Silence => false,
            PhoneSet.Filler => true,
            _ => length > MaxPhoneFrames || !admitsLength(PhoneLabels.LabelOf(phone), length),
        };

        List<List<PhoneSpan>> pieces = [[]];
        foreach ((int index, (int phone, _, int start, int end)) in alignment.Phones.Index())
        {
            List<PhoneSpan> piece = pieces[^1];
            int pieceFrames = piece.Count > 0 ? start - piece[0].Start : 0;
            int length = end - start;
            bool isLastPhone = index + 1 == alignment.Phones.Length;
            bool isCutDue = pieceFrames >= MinFramesBeforeCut && length >= MinPauseFrames && !isLastPhone;
            if (phone == PhoneSet.Silence && (length > MaxPhoneFrames || isCutDue))
            {
                // The start of the pause ends this piece, and its end begins the next.
                int leadingFrames = Math.Min(PauseEdgeFrames, length / 2);
                int trailingFrames = Math.Min(PauseEdgeFrames, length - (length / 2));
                piece.Add(new PhoneSpan(index, start, start + leadingFrames));
                pieces.Add([new PhoneSpan(index, end - trailingFrames, end)]);
            }
            else if (IsUnusable(phone, length))
            {
                pieces.Add([]);
            }
            else if (pieceFrames + length > MaxExampleFrames)
            {
                pieces.Add([new PhoneSpan(index, start, end)]);
            }
            else
            {
                piece.Add(new PhoneSpan(index, start, end));
            }
        }

        return pieces.Where(piece => piece.Count > 0 && piece.All(span => span.End - span.Start >= alignment.StatesPerPhone));
    }

    private static MarginExample ExampleOf(
        Alignment alignment, Matrix staticFeatures, FeatureProjection projection, List<PhoneSpan> piece)
    {
        int firstFrame = piece[0].Start;
        var frames = new Matrix(piece[^1].End - firstFrame, projection.OutputDimension);
        projection.Apply(staticFeatures.View, firstFrame, frames.Values);

        var classes = new int[frames.RowCount];
        List<LabelledSegment> segments = [];
        foreach ((int index, int start, int end) in piece)
        {
            int label = PhoneLabels.LabelOf(alignment.Phones[index].Phone);
            segments.Add(new LabelledSegment(label, start - firstFrame, end - firstFrame));
            int stateStart = start;
            for (int position = 0; position < alignment.StatesPerPhone; position++)
            {
                // The clamp leaves every state at least one frame, even in a pause of which only a part was kept.
                int laterStates = alignment.StatesPerPhone - 1 - position;
                int stateEnd = laterStates == 0
                    ? end
                    : Math.Clamp(alignment.FramesOf(index, position).End, stateStart + 1, end - laterStates);
                int classId = (label * alignment.StatesPerPhone) + position;
                classes.AsSpan(stateStart - firstFrame, stateEnd - stateStart).Fill(classId);
                stateStart = stateEnd;
            }
        }

        return new MarginExample(frames, classes) { Segments = [.. segments] };
    }

    /// <summary>A phone's index in its alignment, and the frames of it that a piece keeps: all, unless it is a pause.</summary>
    private readonly record struct PhoneSpan(int Index, int Start, int End);
}
