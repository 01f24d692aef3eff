using Sonant.Acoustics;
using Sonant.Features;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Models;

/// <summary>Which sections make a model (docs/model-file.md).</summary>
internal static class ModelFile
{
    public static void Write(Stream stream, ModelContents model)
    {
        List<(string, Action<BinaryWriter>)> sections =
        [
            ("provenance", writer => WriteProvenance(writer, model.Provenance)),
            ("front-end", writer => FrontEndSection.Write(writer, model.Acoustics.FrontEnd)),
            ("hmms", writer => HmmSection.Write(writer, model.Acoustics.Hmms)),
            ("gaussians", writer => GaussianSection.Write(writer, (GaussianMixtures)model.Acoustics.Scorer)),
            ("phone-model", model.PhoneModel.Write),
        ];
        if (model.Acoustics.Unadapted is GaussianMixtures unadapted)
        {
            sections.Add(("unadapted-gaussians", writer => GaussianSection.Write(writer, unadapted)));
        }

        if (model.Provenance.AdaptedSeconds > 0)
        {
            sections.Add(("adaptation", writer => writer.Write(model.Provenance.AdaptedSeconds)));
        }

        if (model.Lexicon is { } lexicon)
        {
            sections.Add(("lexicon", lexicon.Write));
        }

        ModelContainer.Write(stream, sections);
    }

    public static ModelContents Read(Stream stream, string source)
    {
        try
        {
            Dictionary<string, BinaryReader> sections = ModelContainer.Read(stream, source);
            BinaryReader Take(string name) => sections.Remove(name, out BinaryReader? reader)
                ? reader
                : throw new InvalidDataException($"it has no section '{name}'");

            FrontEnd frontEnd = FrontEndSection.Read(Take("front-end"));
            HmmSet hmms = HmmSection.Read(Take("hmms"));
            GaussianMixtures Mixtures(string name) =>
                GaussianSection.Read(Take(name), hmms.Tree.StateCount, frontEnd.Projection.Dimension);
            var model = new ModelContents(
                ReadProvenance(Take("provenance")) with
                {
                    AdaptedSeconds = sections.ContainsKey("adaptation") ? Take("adaptation").ReadDouble() : 0,
                },
                new AcousticModel(frontEnd, hmms, Mixtures("gaussians"))
                {
                    Unadapted = sections.ContainsKey("unadapted-gaussians") ? Mixtures("unadapted-gaussians") : null,
                },
                LanguageModel.Read(Take("phone-model")),
                sections.ContainsKey("lexicon") ? Lexicon.Read(Take("lexicon")) : null);
            return sections.Count == 0
                ? model
                : throw new InputException(
                    source, $"the model has a section '{sections.Keys.First()}' that this Sonant does not know", "update Sonant");
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException)
        {
            throw new InputException(
                new Problem(source, $"the model is malformed ({error.Message.TrimEnd('.')})", "train it again"), error);
        }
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
