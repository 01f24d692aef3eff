namespace Sonant.Decoding;

/// <summary>The weights and limits of a search. Scores are natural logarithms on the acoustic scale.</summary>
/// <param name="LanguageWeight">Multiplies language-model and pronunciation log probabilities.</param>
/// <param name="InsertionPenalty">Is taken off for each word.</param>
/// <param name="SilencePenalty">Is taken off for each pause.</param>
/// <param name="Beam">Paths this far below the best are dropped.</param>
/// <param name="MostActive">The beam narrows to keep about this many HMMs.</param>
internal sealed record SearchSettings(
    float LanguageWeight, float InsertionPenalty, float SilencePenalty, float Beam, int MostActive)
{
    public static SearchSettings ForPhones { get; } = new(5, 0, 10, 40, 3000);

    public static SearchSettings ForWords { get; } = new(13, 0, 10, 150, 5000);
}
