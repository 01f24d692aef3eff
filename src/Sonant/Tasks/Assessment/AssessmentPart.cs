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

    private const string SectionName = "assessment";

    public AssessmentModel Model => model;

    public override PartRole Role => PartRole.Calibration;

    public override string AddedByRecipe => "assess";

    public static AssessmentPart? Read(UnreadSections sections, AcousticModel acoustics) =>
        sections.TakeOptional(SectionName, reader => new AssessmentPart(AssessmentSection.Read(reader, acoustics)));

    /// <summary>What the model has learned from ratings, or null if its scores are uncalibrated.</summary>
    public static AssessmentModel? FindIn(ModelContents contents) =>
        contents.Parts.OfType<AssessmentPart>().FirstOrDefault()?.Model;

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections() =>
        [(SectionName, writer => AssessmentSection.Write(writer, model))];

    public override IEnumerable<KeyValuePair<string, string>> Describe()
    {
        (float ofPhones, float ofWords) = model.Correlations;
        return [new(CorrelationFact, Invariant($"{ofPhones:0.00} with the ratings of phones, {ofWords:0.00} of words"))];
    }
}
