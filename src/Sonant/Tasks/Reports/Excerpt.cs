using System.Text.Json.Nodes;
using Sonant.Annotations;

namespace Sonant.Reports;

/// <summary>
/// A span of an annotated utterance that is short enough to show as one spectrogram. <see cref="ExcerptSplitter"/> cuts
/// utterances into excerpts, and the page draws each on a card of its own.
/// </summary>
/// <param name="Clip">The excerpt's utterance and times.</param>
/// <param name="Tiers">The annotation's tiers, each reduced to the intervals that overlap the excerpt.</param>
internal sealed record Excerpt(AudioClip Clip, IReadOnlyList<Tier> Tiers)
{
    public const double MaxSeconds = 15;

    /// <summary>Creates the JSON of the excerpt's card with its heading and audio. The caller adds the tiers.</summary>
    /// <param name="index">The excerpt's position in the order of the recordings, by which the page can sort its cards.</param>
    /// <param name="pageAudio">The page's audio, which must contain <see cref="Clip"/>.</param>
    public JsonObject ToCardJson(int index, PageAudio pageAudio) => new()
    {
        ["place"] = index,
        ["id"] = PageJson.Truncate(Clip.Utterance.Id),
        ["speaker"] = PageJson.Truncate(Clip.Utterance.Speaker),
        ["clip"] = pageAudio.ClipToJson(Clip),
    };
}
