using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.Hmm;

namespace Sonant.Assessment;

/// <summary>The text that a learner was asked to read, prepared for alignment.</summary>
internal sealed class ReadingPrompt
{
    /// <summary>A word with any phone that the model lacks is aligned entirely as filler, and so gets no score.</summary>
    public ReadingPrompt(PhoneTranscript text, RatedWord[]? rows = null)
    {
        PronouncedWord[] words = [.. text.Words.Select(word => HasKnownPhones(word) ? word : AsFiller(word))];
        Text = new PhoneTranscript(words) { AllowsSkips = true };
        TableRows = rows;
    }

    /// <summary>The words and their pronunciations. The alignment may skip any of them.</summary>
    public PhoneTranscript Text { get; }

    /// <summary>Each word's row if the text came from a <see cref="PromptTable"/>, and otherwise null.</summary>
    public RatedWord[]? TableRows { get; }

    /// <summary>True if every pronunciation of the word consists of the model's speech phones.</summary>
    public static bool HasKnownPhones(PronouncedWord word) =>
        word.Pronunciations.All(variant => variant.Phones.All(phone => phone >= PhoneSet.FirstSpeechPhone));

    private static PronouncedWord AsFiller(PronouncedWord word)
    {
        int[] fillers = [.. Enumerable.Repeat(PhoneSet.Filler, word.Pronunciations[0].Phones.Length)];
        return word with { Pronunciations = [new PhoneSequence(fillers)] };
    }
}
