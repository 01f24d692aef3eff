using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using static System.FormattableString;

namespace Sonant.Assessment;

/// <summary>The part of a model that has learned from experts' ratings to score pronunciation.</summary>
internal sealed class AssessmentPart(AssessmentModel model) : ModelPart
{
    /// <summary>The name of the line of <see cref="Describe"/> that says how well the scores agree with the ratings.</summary>
    public const string CorrelationFact = "held-out correlation";

    private const string SectionName = "assessment", SegmentSectionName = "segment-svms";

    public AssessmentModel Model => model;

    public override PartRole Role => PartRole.Calibration;

    public override string AddedByRecipe => "assess";

    public static AssessmentPart? Read(UnreadSections sections, AcousticModel acoustics)
    {
        if (sections.TakeOptional(SectionName, reader => AssessmentSection.Read(reader, acoustics)) is not { } stored)
        {
            return null;
        }

        SegmentSvms? svms = sections.TakeOptional(
            SegmentSectionName, reader => AssessmentSection.ReadSegmentSvms(reader, acoustics));
        return new AssessmentPart(stored with { ScoreRegressor = stored.ScoreRegressor with { SegmentSvms = svms } });
    }

    /// <summary>What the model has learned from ratings, or null if its scores are uncalibrated.</summary>
    public static AssessmentModel? FindIn(ModelContents contents) =>
        contents.Parts.OfType<AssessmentPart>().FirstOrDefault()?.Model;

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections()
    {
        yield return (SectionName, writer => AssessmentSection.Write(writer, model));
        if (model.ScoreRegressor.SegmentSvms is { } svms)
        {
            yield return (SegmentSectionName, writer => AssessmentSection.WriteSegmentSvms(writer, svms));
        }
    }

    public override IEnumerable<KeyValuePair<string, string>> Describe()
    {
        (float ofPhones, float ofWords) = model.Correlations;
        return [new(CorrelationFact, Invariant($"{ofPhones:0.00} with the ratings of phones, {ofWords:0.00} of words"))];
    }
}
