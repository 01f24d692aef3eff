using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Recognition;

namespace Sonant.ForcedAlignment;

/// <summary>An utterance as the pieces that are searched: itself if it is short, and otherwise a few seconds each.</summary>
internal sealed class AlignmentJob
{
    // Less than this of speech that is not in the text is a breath or a slip.
    private const int MinUntranscribedFrames = 25;

    private readonly StaticFeatures utterance;
    private readonly List<AlignmentChunk> chunks;

    public AlignmentJob(StaticFeatures utterance, PhoneTranscript transcript, AcousticModel model, Workers workers)
    {
        this.utterance = utterance;
        if (utterance.FrameCount <= SpeechSegmenter.MaxUndividedFrames)
        {
            (chunks, Parts) = ([new AlignmentChunk(0, utterance.FrameCount, 0, transcript.Words.Length)], [(utterance, transcript)]);
            return;
        }

        List<AnchorWord> landmarks = AnchorFinder.Find(utterance, transcript, model, workers);
        HashSet<int> firm = [.. landmarks.Select(landmark => landmark.WordIndex)];
        chunks = AnchorSegmenter.Segment(landmarks, utterance.FrameCount, transcript.Words.Length);
        PhoneTranscript TextOf(AlignmentChunk piece) => new(
        [
            .. Enumerable.Range(0, piece.WordCount).Select(piece.TranscriptIndexOf)
                .Select(word => transcript.Words[word] with { IsUncertain = !(piece.IsForced || firm.Contains(word)) }),
        ]);
        Parts = [.. SpeakerClustering.SplitBySpeaker(utterance, [.. chunks.Select(piece => (piece.Start, piece.End))]).Zip(chunks.Select(TextOf))];
    }

    public (StaticFeatures Features, PhoneTranscript Transcript)[] Parts { get; }

    /// <summary>
    /// Joins what was found in the <see cref="Parts"/>: phones with times in frames, or null where there was no path.
    /// </summary>
    public TranscriptAlignment MergeResults(IEnumerable<PhoneTiming[]?> results)
    {
        var placement = new TranscriptAlignment([], []);
        int reached = 0;
        foreach ((AlignmentChunk piece, PhoneTiming[]? phones) in chunks.Zip(results).Where(each => each.Second is not null))
        {
            AddUntranscribed(placement, reached, piece.Start);
            reached = piece.End;
            PhoneTiming InWhole(PhoneTiming phone) => phone with
            {
                WordIndex = piece.TranscriptIndexOf(phone.WordIndex),
                Start = TimeOf(piece.Start + phone.Start),
                End = TimeOf(piece.Start + phone.End),

                // Words that recognition could not find with the text's help are not vouched for.
                Fit = piece.IsForced ? Math.Min(0, phone.Fit) : phone.Fit,
            };
            foreach (PhoneTiming extra in phones!.Where(phone => phone is { WordIndex: < 0, Phone: PhoneSet.Filler }))
            {
                AddUntranscribed(placement, piece.Start + (int)Math.Ceiling(extra.Start), piece.Start + (int)extra.End);
            }

            int taken = placement.Words is [.., var last] ? last.WordIndex : -1;
            placement.Words.AddRange(phones!.Where(phone => phone.WordIndex >= 0).Select(InWhole).Where(phone => phone.WordIndex > taken)
                .GroupBy(phone => phone.WordIndex, (_, all) => new WordTiming([.. all])));
        }

        AddUntranscribed(placement, reached, utterance.FrameCount);
        return placement;
    }

    // To the millisecond.
    private double TimeOf(double frame) =>
        frame >= utterance.FrameCount ? utterance.Duration : Math.Round(frame / FrontEndSettings.FramesPerSecond, 3);

    private void AddUntranscribed(TranscriptAlignment alignment, int start, int end)
    {
        int[] loud = [.. Enumerable.Range(start, Math.Max(0, end - start)).Where(frame => !utterance.PauseFrames[frame])];
        if (loud.Length >= MinUntranscribedFrames)
        {
            alignment.UntranscribedSpeech.Add((TimeOf(loud[0]), TimeOf(loud[^1] + 1)));
        }
    }
}
