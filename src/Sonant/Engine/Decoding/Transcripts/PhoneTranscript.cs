using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>One pronunciation of a word, in a model's phone numbers, with the natural log of its probability.</summary>
internal sealed record PhoneSequence(int[] Phones, float LogProbability = 0)
{
    public bool Equals(PhoneSequence? other) =>
        LogProbability == other?.LogProbability && Phones.AsSpan().SequenceEqual(other.Phones);

    public override int GetHashCode() => Phones.Aggregate(LogProbability.GetHashCode(), HashCode.Combine);
}

/// <summary>A word of a transcript, as written, with its pronunciations.</summary>
internal sealed record PronouncedWord(string Text, PhoneSequence[] Pronunciations)
{
    /// <summary>The speaker of the word's passage; null if the transcript names no speakers.</summary>
    public string? Speaker { get; init; }

    /// <summary>True if the word may not have been said, and speech that is not in the text may come on either side.</summary>
    public bool IsUncertain { get; init; }

    /// <summary>When the word is expected. Either every word of a transcript has this, or none.</summary>
    public TimePrior? TimePrior { get; init; }
}

/// <summary>The words of a <see cref="TranscriptPassage"/>, and any times that the transcript gives it, in seconds.</summary>
internal readonly record struct PassageWords(int FirstWord, int EndWord, double? Start, double? End);

/// <summary>
/// The words of an utterance with their pronunciations, ready for alignment. Silence may come before, between and after the
/// words.
/// </summary>
internal sealed record PhoneTranscript(PronouncedWord[] Words)
{
    /// <summary>
    /// The frame at which each word ends, when the corpus gives times. Silence is then among the words, and no more is added.
    /// </summary>
    public int[]? FixedEndFrames { get; init; }

    /// <summary>The passages that have words, in order. Empty unless the transcript gives a time to at least one.</summary>
    public PassageWords[] TimedPassages { get; init; } = [];

    /// <summary>
    /// True if the words have time priors. They then come from subtitles or from one speaker's turns, and other speech may come
    /// beside any of them.
    /// </summary>
    public bool HasTimePriors => Words is [{ TimePrior: not null }, ..];

    /// <summary>True if the speaker, who reads the text aloud, may have left words out or stopped early.</summary>
    public bool AllowsSkips { get; init; }

    /// <summary>The greatest number of consecutive words that are <see cref="PronouncedWord.IsUncertain"/>.</summary>
    public int LongestUncertainRun
    {
        get
        {
            int run = 0;
            int longest = 0;
            foreach (PronouncedWord word in Words)
            {
                run = word.IsUncertain ? run + 1 : 0;
                longest = Math.Max(longest, run);
            }

            return longest;
        }
    }

    /// <summary>The number of phones when every word has its shortest pronunciation.</summary>
    public int MinPhoneCount => Words.Sum(word => word.Pronunciations.Min(variant => variant.Phones.Length));

    /// <summary>
    /// A transcript in which each phone is a word with a fixed end frame. The ends move just enough to give each phone
    /// <paramref name="minPhoneFrames"/> frames, and the last phone ends with the utterance.
    /// </summary>
    public static PhoneTranscript FromTimedPhones(IReadOnlyList<(int Phone, int End)> phones, int frameCount, int minPhoneFrames)
    {
        // Short phones first push the ends after them later; the end of the utterance then pushes them back as far as needed.
        int[] ends = [.. phones.Select(phone => phone.End)];
        for (int i = 0; i < ends.Length; i++)
        {
            int start = i > 0 ? ends[i - 1] : 0;
            ends[i] = Math.Max(ends[i], start + minPhoneFrames);
        }

        for (int i = ends.Length - 1; i >= 0; i--)
        {
            bool isLast = i == ends.Length - 1;
            ends[i] = isLast ? frameCount : Math.Min(ends[i], ends[i + 1] - minPhoneFrames);
        }

        PronouncedWord[] words = [.. phones.Select(phone => new PronouncedWord("", [new PhoneSequence([phone.Phone])]))];
        return new PhoneTranscript(words) { FixedEndFrames = ends };
    }
}
