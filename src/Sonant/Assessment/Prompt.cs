using Sonant.Acoustics;
using Sonant.Annotations;
using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>A text that was to be read.</summary>
internal sealed class Prompt
{
    /// <summary>A word with any phone that the model lacks becomes all filler, and so gives no evidence.</summary>
    public Prompt(PhoneTranscript text, RatedWord[]? rows = null)
    {
        static SpokenWord WholeOrNot(SpokenWord word) =>
            IsKnown(word)
                ? word
                : word with { Variants = [new PhoneString([.. word.Variants[0].Phones.Select(_ => PhoneSet.Filler)])] };
        (Text, Rows) = (new PhoneTranscript([.. text.Words.Select(WholeOrNot)]) { MaySkip = true }, rows);
    }

    public PhoneTranscript Text { get; }

    /// <summary>Its words in a table, if it came from one.</summary>
    public RatedWord[]? Rows { get; }

    public static bool IsKnown(SpokenWord word) =>
        word.Variants.All(variant => variant.Phones.All(phone => phone >= PhoneSet.FirstSpoken));
}
