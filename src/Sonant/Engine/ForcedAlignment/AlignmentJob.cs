using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Recognition;

namespace Sonant.ForcedAlignment;

/// <summary>
/// The forced alignment of a sequence of words with an utterance, as parts that <see cref="AlignmentPlanner"/> has chosen, and
/// the merging of their results.
/// </summary>
internal sealed class AlignmentJob
{
    // Untranscribed sound with fewer non-pause frames is taken for a breath or a slip of the tongue, and is not reported.
    private const int MinUntranscribedFrames = 25;

    private readonly StaticFeatures utterance;
    private readonly List<AlignmentChunk> chunks;

    /// <summary>Makes a job whose one part is the whole utterance.</summary>
    public AlignmentJob(StaticFeatures utterance, PhoneTranscript transcript)
    {
        this.utterance = utterance;
        Transcript = transcript;
        chunks = [new AlignmentChunk(0, utterance.FrameCount, 0, transcript.Words.Length)];
        Parts = [(utterance, transcript)];
    }

    /// <summary>Makes a job with a part for each chunk. The search may skip any word but the certain ones.</summary>
    public AlignmentJob(
        StaticFeatures utterance, PhoneTranscript transcript, List<AlignmentChunk> chunks, HashSet<int> certainWords)
    {
        this.utterance = utterance;
        this.chunks = chunks;
        Transcript = transcript;
        StaticFeatures[] features =
            SpeakerClustering.SplitBySpeaker(utterance, [.. chunks.Select(chunk => (chunk.Start, chunk.End))]);
        Parts = [.. features.Zip(chunks.Select(chunk => TranscriptOf(chunk, transcript, certainWords)))];
    }

    /// <summary>The words that the job aligns.</summary>
    public PhoneTranscript Transcript { get; }

    /// <summary>The features and the transcript of each part, for the caller to align independently.</summary>
    public (StaticFeatures Features, PhoneTranscript Transcript)[] Parts { get; }

    /// <summary>Merges the parts' alignments into the utterance's, whose times are in seconds.</summary>
    /// <param name="results">
    /// The phones of each of the <see cref="Parts"/>, or null for a part that had no path. Their word indices are relative to the
    /// part, and their times are in frames of the part.
    /// </param>
    public TranscriptAlignment MergeResults(IEnumerable<PhoneTiming[]?> results)
    {
        var alignment = new TranscriptAlignment([], []);
        int alignedUpTo = 0;
        foreach ((AlignmentChunk chunk, PhoneTiming[]? phones) in chunks.Zip(results))
        {
            if (phones is null)
            {
                continue;
            }

            // Untranscribed speech lies in frames that no aligned chunk covers, or was matched by a filler outside any word.
            AddUntranscribed(alignment, alignedUpTo, chunk.Start);
            foreach (PhoneTiming filler in phones.Where(phone => phone.WordIndex < 0 && phone.Phone == PhoneSet.Filler))
            {
                AddUntranscribed(alignment, chunk.Start + (int)Math.Ceiling(filler.Start), chunk.Start + (int)filler.End);
            }

            AddWords(alignment, chunk, phones);
            alignedUpTo = chunk.End;
        }

        AddUntranscribed(alignment, alignedUpTo, utterance.FrameCount);
        return alignment;
    }

    // A word that is not certain may be skipped by the search, unless the whole chunk is forced.
    private static PhoneTranscript TranscriptOf(AlignmentChunk chunk, PhoneTranscript transcript, HashSet<int> certainWords)
    {
        var words = new PronouncedWord[chunk.WordCount];
        for (int i = 0; i < words.Length; i++)
        {
            int wordIndex = chunk.TranscriptIndexOf(i);
            PronouncedWord word = transcript.Words[wordIndex];
            words[i] = word with
            {
                IsUncertain = !chunk.IsForced && !certainWords.Contains(wordIndex),
                TimePrior = word.TimePrior?.ShiftedBy(-chunk.Start),
            };
        }

        return new PhoneTranscript(words);
    }

    // Two chunks may share words. To keep the words in order, a chunk adds only those after the last word already aligned.
    private void AddWords(TranscriptAlignment alignment, AlignmentChunk chunk, PhoneTiming[] phones)
    {
        int lastAlignedWord = alignment.Words.Count > 0 ? alignment.Words[^1].WordIndex : -1;
        IEnumerable<PhoneTiming> newPhones = phones
            .Where(phone => phone.WordIndex >= 0)
            .Select(phone => ToUtteranceTiming(phone, chunk))
            .Where(phone => phone.WordIndex > lastAlignedWord);
        alignment.Words.AddRange(newPhones.GroupBy(phone => phone.WordIndex).Select(word => new WordTiming([.. word])));
    }

    private PhoneTiming ToUtteranceTiming(PhoneTiming phone, AlignmentChunk chunk) => phone with
    {
        WordIndex = chunk.TranscriptIndexOf(phone.WordIndex),
        Start = SecondsOf(chunk.Start + phone.Start),
        End = SecondsOf(chunk.Start + phone.End),

        // The biased recognition missed most words of a forced chunk, so they get a fit of at most 0 and are doubted.
        Fit = chunk.IsForced ? Math.Min(0, phone.Fit) : phone.Fit,
    };

    // Times are rounded to the millisecond, and the end of the last frame is the end of the audio.
    private double SecondsOf(double frame) =>
        frame >= utterance.FrameCount ? utterance.Duration : Math.Round(frame / FrontEndSettings.FramesPerSecond, 3);

    // Records a range of frames as untranscribed speech, without the pauses at its ends, if it holds enough sound.
    private void AddUntranscribed(TranscriptAlignment alignment, int start, int end)
    {
        int[] speechFrames = [.. Enumerable.Range(start, Math.Max(0, end - start)).Where(frame => !utterance.PauseFrames[frame])];
        if (speechFrames.Length >= MinUntranscribedFrames)
        {
            alignment.UntranscribedSpeech.Add((SecondsOf(speechFrames[0]), SecondsOf(speechFrames[^1] + 1)));
        }
    }
}
