using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Svm;
using Sonant.Text;

namespace Sonant.Models;

/// <summary>Which sections make a model (docs/model-file.md).</summary>
internal static class ModelFile
{
    public static void Write(Stream stream, ModelContents model)
    {
        AcousticModel acoustics = model.Acoustics;
        List<(string, Action<BinaryWriter>)> sections =
        [
            ("provenance", writer => WriteProvenance(writer, model.Provenance)),
            ("front-end", writer => FrontEndSection.Write(writer, acoustics.FrontEnd)),
            ("hmms", writer => HmmSection.Write(writer, acoustics.Hmms)),
            ("gaussians", writer => GaussianSection.Write(writer, acoustics.Gaussians)),
            ("phone-model", model.PhoneModel.Write),
        ];
        void AddIfAny<T>(string name, T? contents, Action<BinaryWriter, T> write)
        {
            if (contents is not null)
            {
                sections.Add((name, writer => write(writer, contents)));
            }
        }

        AddIfAny("unadapted-gaussians", acoustics.SpeakerIndependentGaussians, GaussianSection.Write);
        AddIfAny("ellipsoids", (acoustics.Scorer as EllipsoidScorer)?.Ellipsoids, EllipsoidSection.Write);
        AddIfAny("svm", (acoustics.Scorer as SvmScorer)?.Model, SvmHmmSection.Write);
        AddIfAny("phone-pairs", acoustics.PhoneBigramCorrections, (writer, weights) => writer.WriteArray<float>(weights));
        AddIfAny("boundaries", acoustics.BoundaryPrior, FrontEndSection.Write);
        AddIfAny("assessment", model.Assessment, AssessmentSection.Write);
        AddIfAny("semi-markov", model.SemiMarkov, SemiMarkovSection.Write);
        if (model.Provenance.AdaptedSeconds > 0)
        {
            sections.Add(("adaptation", writer => writer.Write(model.Provenance.AdaptedSeconds)));
        }

        AddIfAny("lexicon", model.Lexicon, (writer, lexicon) => lexicon.Write(writer));
        AddIfAny("graphones", model.Spelling, (writer, spelling) => spelling.Write(writer));
        SectionFile.Model.Write(stream, sections);
    }

    public static ModelContents Read(Stream stream, string source) => SectionFile.Model.Read(stream, source, sections =>
    {
        // In a large model, the spelling takes as long to read as all the rest.
        Task<JointSequenceModel>? spelling =
            sections.TakeOptional("graphones", reader => Task.Run(() => JointSequenceModel.Read(reader)));
        AcousticModel acoustics = ReadAcoustics(sections);
        Provenance provenance = ReadProvenance(sections.Take("provenance"));
        return new ModelContents(
            provenance with { AdaptedSeconds = sections.TakeOptional("adaptation", reader => reader.ReadDouble()) },
            acoustics,
            LanguageModel.Read(sections.Take("phone-model")),
            sections.TakeOptional("lexicon", Lexicon.Read))
        {
            Assessment = sections.TakeOptional("assessment", reader => AssessmentSection.Read(reader, acoustics)),
            Spelling = spelling?.GetAwaiter().GetResult(),
            SemiMarkov = sections.TakeOptional("semi-markov", reader => SemiMarkovSection.Read(reader, acoustics)),
        };
    });

    private static AcousticModel ReadAcoustics(UnreadSections sections)
    {
        FrontEnd frontEnd = FrontEndSection.Read(sections.Take("front-end"));
        (HmmSet hmms, int dimension) = (HmmSection.Read(sections.Take("hmms")), frontEnd.Projection.OutputDimension);
        GaussianMixtures Mixtures(BinaryReader reader) => GaussianSection.Read(reader, hmms.Tree.StateCount, dimension);
        GaussianMixtures gaussians = Mixtures(sections.Take("gaussians"));
        IStateScorer? scorer = sections.TakeOptional(
            "ellipsoids",
            reader => new EllipsoidScorer(EllipsoidSection.Read(reader, hmms.Tree.StateCount - 1, dimension), hmms.FillerState));
        scorer ??= sections.TakeOptional(
            "svm", reader => new SvmScorer(SvmHmmSection.Read(reader, hmms.Tree.StateCount, dimension)));
        int pairs = PhoneTransitions.WeightCountFor(PhoneLabels.CountOf(hmms.Phones));
        return new AcousticModel(frontEnd, hmms, gaussians)
        {
            Scorer = scorer!,
            SpeakerIndependentGaussians = sections.TakeOptional("unadapted-gaussians", Mixtures),
            BoundaryPrior = sections.TakeOptional("boundaries", FrontEndSection.ReadBoundaries),
            PhoneBigramCorrections = sections.TakeOptional("phone-pairs", reader => EllipsoidSection.ReadWeights(reader, pairs)),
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
            reader.ReadString(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadDouble());
        BinaryFields.Require(provenance.Seconds is >= 0 and < 1e11, "the amount of training speech is out of range");
        return provenance;
    }
}
