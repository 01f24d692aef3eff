using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.Hmm;

namespace Sonant.Assessment;

/// <summary>A text that was to be read.</summary>
internal sealed class ReadingPrompt
{
    /// <summary>A word with any phone that the model lacks becomes all filler, and so gives no evidence.</summary>
    public ReadingPrompt(PhoneTranscript text, RatedWord[]? rows = null)
    {
        static PronouncedWord WholeOrNot(PronouncedWord word) =>
            HasKnownPhones(word)
                ? word
                : word with { Pronunciations = [new PhoneSequence([.. word.Pronunciations[0].Phones.Select(_ => PhoneSet.Filler)])] };
        (Text, TableRows) = (new PhoneTranscript([.. text.Words.Select(WholeOrNot)]) { AllowsSkips = true }, rows);
    }

    public PhoneTranscript Text { get; }

    /// <summary>Its words in a table, if it came from one.</summary>
    public RatedWord[]? TableRows { get; }

    public static bool HasKnownPhones(PronouncedWord word) =>
        word.Pronunciations.All(variant => variant.Phones.All(phone => phone >= PhoneSet.FirstSpeechPhone));
}
