using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recognition;

namespace Sonant.Discovery;

/// <summary>
/// The part of a model of discovered units. The units themselves are the model's phones, with ordinary Gaussians. This adds the
/// prior of their boundaries, so that recognition segments speech as the sampler did.
/// </summary>
internal sealed class UnitPart(BoundaryPrior boundaries) : ModelPart
{
    private const string SectionName = "boundaries";
    private const float SilencePenalty = 3, BaseBeam = 60, BeamPerWeight = 10, LatticeBeam = 15;
    private const int MaxActive = 2000;

    public BoundaryPrior Boundaries => boundaries;

    /// <summary>The units were sampled under fMLLR alone.</summary>
    public override bool AllowsMllrByDefault => false;

    public static UnitPart? Read(UnreadSections sections, AcousticModel _) => sections.TakeOptional(SectionName, reader =>
    {
        var boundaries = new BoundaryPrior(reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());
        BinaryFields.Require(
            boundaries.Slope is >= 0 and <= 100
            && boundaries.EvenOddsHeight is >= 0.01f and <= 1000
            && boundaries.OffPeakLogOdds is >= BoundaryPrior.ForbiddenLogOdds and <= 0,
            "the boundaries' odds are out of range");
        return new UnitPart(boundaries);
    });

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections() => [(SectionName, Write)];

    /// <summary>
    /// Units are recognised with the weights that they were sampled under: a bigram weight of 1, and no penalty.
    /// </summary>
    public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request)
    {
        if (!request.Vocabulary.WordsArePhones)
        {
            return task;
        }

        float languageWeight = (float)(request.LanguageWeight ?? 1);
        return task with
        {
            Weights = new SearchWeights(languageWeight, (float)(request.InsertionPenalty ?? 0), SilencePenalty),
            Beams = new SearchBeams(BaseBeam + (BeamPerWeight * languageWeight), MaxActive, LatticeBeam),
            BoundaryLogOdds = statics => boundaries.LogOdds(statics, request.FrontEnd.Normalizer),
        };
    }

    private void Write(BinaryWriter writer)
    {
        writer.Write(boundaries.Slope);
        writer.Write(boundaries.EvenOddsHeight);
        writer.Write(boundaries.OffPeakLogOdds);
    }
}
