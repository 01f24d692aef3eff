namespace Sonant.Decoding;

/// <summary>One way of saying a word, in a model's phone numbers.</summary>
internal sealed record PhoneSequence(int[] Phones, float LogProbability = 0)
{
    public bool Equals(PhoneSequence? other) =>
        LogProbability == other?.LogProbability && Phones.AsSpan().SequenceEqual(other.Phones);

    public override int GetHashCode() => Phones.Aggregate(LogProbability.GetHashCode(), HashCode.Combine);
}

/// <summary>A word of a transcript, as written, with its pronunciations.</summary>
internal sealed record PronouncedWord(string Text, PhoneSequence[] Pronunciations)
{
    /// <inheritdoc cref="Sonant.Text.TranscriptWord.Speaker"/>
    public string? Speaker { get; init; }

    /// <summary>True if it may not have been said, and if speech that is not in the text may come on either side.</summary>
    public bool IsUncertain { get; init; }
}

/// <summary>What was said in an utterance. Silence may come before, between and after the words.</summary>
internal sealed record PhoneTranscript(PronouncedWord[] Words)
{
    /// <summary>
    /// The frame at which each word ends, when the corpus gives times. Silence is then among the words, and no more is added.
    /// </summary>
    public int[]? FixedEndFrames { get; init; }

    /// <summary>True if the reader may have left words out, or stopped early.</summary>
    public bool AllowsSkips { get; init; }

    public int LongestUncertainRun => Words.Aggregate(
        (Run: 0, Longest: 0), (seen, word) =>
            word.IsUncertain ? (seen.Run + 1, Math.Max(seen.Longest, seen.Run + 1)) : (0, seen.Longest))
        .Longest;

    public int MinPhoneCount => Words.Sum(word => word.Pronunciations.Min(variant => variant.Phones.Length));

    /// <summary>Phones with known ends, which move just enough to give each phone <paramref name="minPhoneFrames"/> frames.</summary>
    public static PhoneTranscript FromTimedPhones(IReadOnlyList<(int Phone, int End)> phones, int frameCount, int minPhoneFrames)
    {
        int[] ends = [.. phones.Select(phone => phone.End)];
        for (int i = 0; i < ends.Length; i++)
        {
            ends[i] = Math.Max(ends[i], (i > 0 ? ends[i - 1] : 0) + minPhoneFrames);
        }

        for (int i = ends.Length - 1; i >= 0; i--)
        {
            ends[i] = i == ends.Length - 1 ? frameCount : Math.Min(ends[i], ends[i + 1] - minPhoneFrames);
        }

        PronouncedWord[] words = [.. phones.Select(phone => new PronouncedWord("", [new PhoneSequence([phone.Phone])]))];
        return new PhoneTranscript(words) { FixedEndFrames = ends };
    }
}
