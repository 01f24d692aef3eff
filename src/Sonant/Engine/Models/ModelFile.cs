using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Models;

/// <summary>
/// Writes and reads a model as the named sections of a <see cref="SectionFile"/>. The sections that every model has are here;
/// each <see cref="ModelPart"/> brings its own.
/// </summary>
internal static class ModelFile
{
    private const string ProvenanceName = "provenance", FrontEndName = "front-end", HmmsName = "hmms";
    private const string GaussiansName = "gaussians", SpeakerIndependentName = "unadapted-gaussians";
    private const string PhoneModelName = "phone-model", AdaptationName = "adaptation";
    private const string LexiconName = "lexicon", SpellingName = "graphones";

    public static void Write(Stream stream, ModelContents model) => SectionFile.Model.Write(stream, SectionsOf(model));

    /// <summary>Reads a model. A section that none of the <paramref name="partReaders"/> takes is refused as too new.</summary>
    public static ModelContents Read(Stream stream, string source, IEnumerable<PartReader> partReaders) =>
        SectionFile.Model.Read(stream, source, sections => Read(sections, partReaders));

    private static IEnumerable<(string Name, Action<BinaryWriter> Write)> SectionsOf(ModelContents model)
    {
        AcousticModel acoustics = model.GaussianModel;
        yield return (ProvenanceName, writer => WriteProvenance(writer, model.Provenance));
        yield return (FrontEndName, writer => FrontEndSection.Write(writer, acoustics.FrontEnd));
        yield return (HmmsName, writer => HmmSection.Write(writer, acoustics.Hmms));
        yield return (GaussiansName, writer => GaussianSection.Write(writer, acoustics.Gaussians));
        yield return (PhoneModelName, model.PhoneModel.Write);
        if (acoustics.SpeakerIndependentGaussians is { } speakerIndependent)
        {
            yield return (SpeakerIndependentName, writer => GaussianSection.Write(writer, speakerIndependent));
        }

        foreach ((string, Action<BinaryWriter>) section in model.Parts.SelectMany(part => part.Sections()))
        {
            yield return section;
        }

        if (model.Provenance.AdaptedSeconds > 0)
        {
            yield return (AdaptationName, writer => writer.Write(model.Provenance.AdaptedSeconds));
        }

        if (model.Lexicon is { } lexicon)
        {
            yield return (LexiconName, lexicon.Write);
        }

        if (model.Spelling is { } spelling)
        {
            yield return (SpellingName, spelling.Write);
        }
    }

    private static ModelContents Read(UnreadSections sections, IEnumerable<PartReader> partReaders)
    {
        // In a large model the G2P model takes as long to read as all the rest, so another thread reads it meanwhile.
        Task<JointSequenceModel>? spelling =
            sections.TakeOptional(SpellingName, reader => Task.Run(() => JointSequenceModel.Read(reader)));

        AcousticModel gaussianModel = ReadGaussianModel(sections);
        Provenance provenance = ReadProvenance(sections.Take(ProvenanceName)) with
        {
            AdaptedSeconds = sections.TakeOptional(AdaptationName, reader => reader.ReadDouble()),
        };
        return new ModelContents(provenance, gaussianModel, LanguageModel.Read(sections.Take(PhoneModelName)))
        {
            Parts = [.. partReaders.Select(read => read(sections, gaussianModel)).OfType<ModelPart>()],
            Lexicon = sections.TakeOptional(LexiconName, Lexicon.Read),
            Spelling = spelling?.GetAwaiter().GetResult(),
        };
    }

    private static AcousticModel ReadGaussianModel(UnreadSections sections)
    {
        FrontEnd frontEnd = FrontEndSection.Read(sections.Take(FrontEndName));
        HmmSet hmms = HmmSection.Read(sections.Take(HmmsName));
        GaussianMixtures ReadGaussians(BinaryReader reader) =>
            GaussianSection.Read(reader, hmms.Tree.StateCount, frontEnd.Projection.OutputDimension);

        return new AcousticModel(frontEnd, hmms, ReadGaussians(sections.Take(GaussiansName)))
        {
            SpeakerIndependentGaussians = sections.TakeOptional(SpeakerIndependentName, ReadGaussians),
        };
    }

    private static void WriteProvenance(BinaryWriter writer, Provenance provenance)
    {
        writer.Write(provenance.Recipe);
        writer.Write(provenance.Seed);
        writer.Write(provenance.Utterances);
        writer.Write(provenance.Speakers);
        writer.Write(provenance.Seconds);
    }

    private static Provenance ReadProvenance(BinaryReader reader)
    {
        var provenance = new Provenance(
            Recipe: reader.ReadString(),
            Seed: reader.ReadInt32(),
            Utterances: reader.ReadInt32(),
            Speakers: reader.ReadInt32(),
            Seconds: reader.ReadDouble());
        BinaryFields.Require(provenance.Seconds is >= 0 and < 1e11, "the amount of training speech is out of range");
        return provenance;
    }
}
