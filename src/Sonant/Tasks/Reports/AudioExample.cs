using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Reports;

/// <summary>
/// One token of a unit, a search hit or a substitution, which the report shows as a small spectrogram that can be played.
/// </summary>
/// <param name="Audio">The utterance that contains the token.</param>
/// <param name="Token">The token's times. The label is the caption under the spectrogram.</param>
internal sealed record AudioExample(Utterance Audio, Interval Token)
{
    private const double ContextSeconds = 0.2;

    // The fractional parts of this number's multiples are spread evenly over [0, 1), however many of them are taken.
    private const double GoldenRatioFraction = 0.618034;

    /// <summary>The token, cut to the length of the longest excerpt, with some context on each side.</summary>
    public AudioClip Clip { get; } = new(
        Audio, Token.Start - ContextSeconds, Math.Min(Token.End, Token.Start + Excerpt.MaxSeconds) + ContextSeconds)
    {
        LastLabelEnd = Token.End,
    };

    /// <summary>
    /// Chooses up to <paramref name="count"/> tokens, taking one from each speaker in turn and preferring those whose duration
    /// is nearest the median. Each example is captioned with its speaker.
    /// </summary>
    public static AudioExample[] SelectTypical(IReadOnlyList<SpeakerToken> tokens, int count)
    {
        if (tokens.Count == 0)
        {
            return [];
        }

        // Many tokens have exactly the median duration. The second key spreads the choice among them over the whole corpus.
        double median = MedianDurations.MedianDurationOf(tokens.Select(token => token.Interval));
        IEnumerable<SpeakerToken> byTypicality = tokens.Index()
            .OrderBy(token => AnnotationFields.RoundSeconds(Math.Abs(token.Item.Interval.Duration - median)))
            .ThenBy(token => (token.Index + 1) * GoldenRatioFraction % 1)
            .Select(token => token.Item);

        IEnumerable<SpeakerToken> speakersInTurn = byTypicality.GroupBy(token => token.Speaker)
            .SelectMany(speakerTokens => speakerTokens.Take(count).Index())
            .OrderBy(ranked => ranked.Index)
            .Select(ranked => ranked.Item);

        return
        [
            .. speakersInTurn.Take(count)
                .Select(token => new AudioExample(token.Audio, token.Interval with { Label = token.Speaker })),
        ];
    }

    public JsonObject ToJson(PageAudio pageAudio) => new()
    {
        ["id"] = PageJson.Truncate(Audio.Id),
        ["clip"] = pageAudio.ClipToJson(Clip),
        ["mark"] = PageJson.CreateMark(Token),
    };
}

/// <summary>A labelled interval with its utterance and its speaker: a candidate for an <see cref="AudioExample"/>.</summary>
internal readonly record struct SpeakerToken(Utterance Audio, string Speaker, Interval Interval);
