namespace Sonant.Assessment;

/// <summary>The assessment of one expected phone.</summary>
/// <param name="Phone">The phone's name, as the lexicon or the table of expected words spells it.</param>
/// <param name="Start">The start time, in seconds from the start of the utterance.</param>
/// <param name="End">The end time, in seconds from the start of the utterance.</param>
/// <param name="Score">The score, from 0 for a wrong or missing phone to 2 for a correct one.</param>
/// <param name="Substitute">
/// The other phone that fits the audio best, or <c>sil</c> if the phone was left out. It means little unless the score is low,
/// and is null in a skipped word.
/// </param>
public sealed record AssessedPhone(string Phone, double Start, double End, double Score, string? Substitute);
