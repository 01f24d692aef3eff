using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Recognition;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Decides how an utterance is aligned. A short one without times is searched whole. A long one is cut into chunks at its
/// anchors. If the transcript gives times, only the windows around its passages are searched, and speakers who overlap are
/// aligned separately.
/// </summary>
internal static class AlignmentPlanner
{
    // Passages of two speakers overlap if their times share at least this many frames.
    private const int MinOverlapFrames = 30;

    // Windows that overlap are searched as one stretch. If it has had no anchor for this long, it is cut by the times alone.
    private const int MaxUnanchoredFrames = 12_000;

    /// <summary>Returns one job, or one for each speaker. This may take a recognition pass, to find anchors.</summary>
    public static AlignmentJob[] Plan(StaticFeatures utterance, PhoneTranscript transcript, AcousticModel model, Workers workers)
    {
        int frameCount = utterance.FrameCount;
        PassageSpan[] hints = TimeHints.Of(transcript.TimedPassages, frameCount);
        bool isShort = frameCount <= SpeechSegmenter.MaxUndividedFrames;

        // Time stamps alone tell nothing that the search of a short utterance would not find.
        if (isShort && !transcript.TimedPassages.Any(passage => passage is { Start: not null, End: not null }))
        {
            return [new AlignmentJob(utterance, transcript)];
        }

        List<AnchorWord> anchors = AnchorFinder.Find(utterance, transcript, hints, model, workers);
        TimePrior[] priors = hints.Length > 0 ? TimeHints.Correct(hints, anchors) : [];
        PassageSpan[] windows = [.. hints.Zip(priors, (hint, prior) => WindowOf(hint, prior, frameCount))];

        // Either there are no times, or they leave most passages no room and so belong to another recording.
        if (2 * windows.Count(window => window.FrameCount > 0) <= windows.Length)
        {
            return [isShort ? new AlignmentJob(utterance, transcript) : PlanByAnchors(utterance, transcript, anchors)];
        }

        bool separatesSpeakers = SpeakersOverlap(transcript, hints);
        Dictionary<int, AnchorWord> anchorOfWord = anchors.ToDictionary(anchor => anchor.WordIndex);
        return
        [
            .. windows.Zip(priors)
                .GroupBy(passage => separatesSpeakers ? transcript.Words[passage.First.FirstWord].Speaker : null)
                .Select(track => PlanTrack(utterance, transcript, track, anchorOfWord)),
        ];
    }

    // The window is empty if the passage lies outside the recording.
    private static PassageSpan WindowOf(PassageSpan hint, TimePrior prior, int frameCount) => hint with
    {
        Start = Math.Clamp(prior.Start - prior.Margin, 0, frameCount),
        End = Math.Clamp(prior.End + prior.Margin, 0, frameCount),
    };

    private static AlignmentJob PlanByAnchors(StaticFeatures utterance, PhoneTranscript transcript, List<AnchorWord> anchors)
    {
        var whole = new PassageSpan(0, transcript.Words.Length, 0, utterance.FrameCount);
        HashSet<int> certainWords = [.. anchors.Select(anchor => anchor.WordIndex)];
        return new AlignmentJob(utterance, transcript, AnchorSegmenter.Segment(anchors, whole), certainWords);
    }

    private static bool SpeakersOverlap(PhoneTranscript transcript, PassageSpan[] hints)
    {
        string? latestSpeaker = null;
        int latestEnd = int.MinValue / 2;
        foreach ((PassageWords passage, PassageSpan hint) in transcript.TimedPassages.Zip(hints))
        {
            if (passage is { Start: not null, End: not null })
            {
                string? speaker = transcript.Words[hint.FirstWord].Speaker;
                if (speaker != latestSpeaker && Math.Min(latestEnd, hint.End) - hint.Start >= MinOverlapFrames)
                {
                    return true;
                }

                if (hint.End > latestEnd)
                {
                    latestSpeaker = speaker;
                    latestEnd = hint.End;
                }
            }
        }

        return false;
    }

    // A track is a sequence of passages that follow one another: all of them, or one speaker's. Its words are numbered afresh.
    private static AlignmentJob PlanTrack(
        StaticFeatures utterance,
        PhoneTranscript transcript,
        IEnumerable<(PassageSpan Window, TimePrior Prior)> passages,
        Dictionary<int, AnchorWord> anchorOfWord)
    {
        List<PronouncedWord> words = [];
        List<AnchorWord> anchors = [];
        List<PassageSpan> stretches = [];
        foreach ((PassageSpan window, TimePrior prior) in passages)
        {
            int firstWord = words.Count;
            int lastAnchorEnd = anchors.Count > 0 ? anchors[^1].End : 0;
            for (int index = window.FirstWord; index < window.EndWord; index++)
            {
                if (anchorOfWord.TryGetValue(index, out AnchorWord anchor))
                {
                    anchors.Add(anchor with { WordIndex = words.Count });
                }

                words.Add(transcript.Words[index] with { TimePrior = prior });
            }

            AddWindow(stretches, window with { FirstWord = firstWord, EndWord = words.Count }, lastAnchorEnd);
        }

        List<AlignmentChunk> chunks = [];
        HashSet<int> certainWords = [.. anchors.Select(anchor => anchor.WordIndex)];
        var remainingAnchors = new Queue<AnchorWord>(anchors);
        foreach (PassageSpan stretch in stretches.Where(stretch => stretch.FrameCount > 0))
        {
            List<AnchorWord> ownAnchors = TakeAnchors(remainingAnchors, stretch);
            if (stretch.FrameCount <= SpeechSegmenter.MaxUndividedFrames)
            {
                chunks.Add(new AlignmentChunk(stretch.Start, stretch.End, stretch.FirstWord, stretch.EndWord));
                certainWords.UnionWith(Enumerable.Range(stretch.FirstWord, stretch.WordCount));
            }
            else
            {
                chunks.AddRange(AnchorSegmenter.Segment(ownAnchors, stretch));
            }
        }

        return new AlignmentJob(utterance, new PhoneTranscript([.. words]), chunks, certainWords);
    }

    // Adds a window to the stretches, which stay in order of both words and time, and do not overlap.
    private static void AddWindow(List<PassageSpan> stretches, PassageSpan window, int lastAnchorEnd)
    {
        if (stretches is [.., var open] && window.Start < open.End && open.End < window.End
            && window.Start - Math.Max(open.Start, lastAnchorEnd) > MaxUnanchoredFrames)
        {
            int cut = (window.Start + open.End) / 2;
            stretches[^1] = open with { End = cut };
            window = window with { Start = cut };
        }

        while (stretches is [.., var last] && window.Start < last.End)
        {
            int start = Math.Min(last.Start, window.Start);
            int end = Math.Max(last.End, window.End);
            window = new PassageSpan(last.FirstWord, window.EndWord, start, end);
            stretches.RemoveAt(stretches.Count - 1);
        }

        stretches.Add(window);
    }

    // Removes the anchors up to the stretch's last word, and returns those that lie within the stretch.
    private static List<AnchorWord> TakeAnchors(Queue<AnchorWord> anchors, PassageSpan stretch)
    {
        List<AnchorWord> taken = [];
        while (anchors.Count > 0 && anchors.Peek().WordIndex < stretch.EndWord)
        {
            taken.Add(anchors.Dequeue());
        }

        return taken.FindAll(
            anchor => anchor.WordIndex >= stretch.FirstWord && anchor.Start >= stretch.Start && anchor.End <= stretch.End);
    }
}
