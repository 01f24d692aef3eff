using Sonant.Acoustics;
using Sonant.Margin;
using Sonant.Segmental;
using static System.FormattableString;

namespace Sonant.Models;

/// <summary>What <c>sonant info</c> says of a model.</summary>
internal static class ModelDescription
{
    private static readonly KeyValuePair<string, string>[] None = [];

    public static KeyValuePair<string, string>[] Of(ModelContents model)
    {
        (Provenance made, (var frontEnd, HmmSet hmms, IStateScorer scorer), var phoneModel, var lexicon) = model;
        return
        [
            new("recipe", made.Recipe),
            new("trained on", Invariant($"{made.Seconds / 3600:0.00} h, {made.Utterances} utterances, {made.Speakers} speakers")),
            new("seed", Invariant($"{made.Seed}")),
            new("adaptation", made.AdaptedSeconds > 0 ? Invariant($"made for one speaker, from {made.AdaptedSeconds:0} s")
                : model.Acoustics.Unadapted is null ? "on request"
                : "fMLLR, to each speaker"),
            new("sample rate", Invariant($"{frontEnd.Settings.SampleRate} Hz")),
            new("features", Invariant($"{scorer.Dimension}, from {frontEnd.Settings.Cepstra} cepstra")),
            new("phones", string.Join(' ', hmms.Phones.Spoken)),
            new("states per phone", Invariant($"{hmms.StatesPerPhone}")),
            new("states", Invariant($"{scorer.StateCount}")),
            new("gaussians", Invariant($"{model.Acoustics.Gaussians.Components.Count}")),
            .. scorer is EllipsoidScorer margin ? [new("ellipsoids", CountOf(margin.Ellipsoids, "state"))] : None,
            .. model.SemiMarkov is { } segmental ? Of(segmental) : None,
            new("phone model", Invariant($"{phoneModel.Order}-gram")),
            new("lexicon", lexicon is null ? "none" : lexicon.SpellsWords ? "graphemes" : Invariant($"{lexicon.Count} words")),
        ];
    }

    private static KeyValuePair<string, string>[] Of(SemiMarkovModel model) =>
        [new("bins per phone", Invariant($"{model.Bins}")), new("segment ellipsoids", CountOf(model.Ellipsoids, "bin"))];

    private static string CountOf(Ellipsoids ellipsoids, string unit) =>
        Invariant($"{ellipsoids.Count}, {ellipsoids.LargestMixture} for each {unit}");
}
