using Sonant.Adaptation;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Text;

namespace Sonant;

/// <summary>
/// A trained model: a front end, phones, acoustic parameters, a phone n-gram, and usually the lexicon that it was trained with.
/// It is immutable, and safe to share between threads.
/// </summary>
public sealed class SpeechModel
{
    private readonly Lazy<G2PPredictor?> g2p;

    internal SpeechModel(ModelContents contents)
    {
        Contents = contents;
        Acoustics = contents.Acoustics;
        Adapter = new ModelAdapter(Acoustics);
        g2p = new(() => contents.Spelling is null ? null : new G2PPredictor(contents.Spelling));
    }

    /// <summary>The bundled English model, with ARPAbet phones. It pronounces words by its <see cref="Spelling"/>.</summary>
    public static SpeechModel English => ModelCatalog.English.Model;

    /// <summary>The name of the recipe that trained the model, such as <c>mono</c>.</summary>
    public string Recipe => Contents.Recipe;

    /// <summary>The phones, without silence and the filler that stands in for unknown words.</summary>
    public IReadOnlyList<string> Phones => [.. Acoustics.Hmms.Phones.SpeechPhoneNames];

    /// <summary>True when the model's phones depend on their neighbours, as triphones do.</summary>
    public bool HasContext => Acoustics.Hmms.Tree.HasContext;

    /// <summary>The lexicon that the model carries, if any.</summary>
    public Lexicon? Lexicon => Contents.Lexicon;

    /// <summary>The G2P model that pronounces the words that the lexicon lacks, if the model carries one.</summary>
    public SpellingModel? Spelling => Contents.Spelling is { } spelling ? new SpellingModel(spelling) : null;

    /// <summary>The rate in hertz to which audio is resampled.</summary>
    public int SampleRate => Acoustics.FrontEnd.Settings.SampleRate;

    internal ModelContents Contents { get; }

    internal AcousticModel Acoustics { get; }

    internal ModelAdapter Adapter { get; }

    /// <summary>What the acoustic model was trained to optimise.</summary>
    internal TrainingCriterion Criterion => RecipeTable.CriterionOf(Contents.Provenance.Recipe);

    /// <summary>True when the recipe that trained the acoustic model uses these options.</summary>
    internal bool WasTrainedWith(RecipeOptions options) => RecipeTable.Named(Contents.Provenance.Recipe)?.Uses(options) ?? false;

    /// <summary>True when the model has learned from ratings to score pronunciation.</summary>
    internal bool IsCalibrated => Contents.Parts.Any(part => part.Role == PartRole.Calibration);

    /// <summary>True when the phones carry ARPAbet's stress digits.</summary>
    internal bool HasStress => Phones.Any(phone => phone is [_, .., '0' or '1' or '2']);

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InputException">The file is missing, cut, altered, too new, or not a model.</exception>
    public static SpeechModel Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return LoadStream(stream, path);
    }

    /// <summary>Reads a model from the rest of a stream, which is left open.</summary>
    /// <param name="stream">The bytes of a model file.</param>
    /// <param name="name">What messages call the model.</param>
    /// <exception cref="InputException">The bytes are cut, altered, too new, or not a model.</exception>
    public static SpeechModel LoadStream(Stream stream, string name) => Read(stream, name, ModelKinds.All);

    /// <summary>Writes the model. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, SaveStream);

    /// <summary>Writes the bytes of the model's file to a stream, which is left open.</summary>
    public void SaveStream(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ModelFile.Write(stream, Contents);
    }

    /// <summary>Returns the same model carrying another lexicon, or none.</summary>
    public SpeechModel WithLexicon(Lexicon? lexicon) => new(Contents with { Lexicon = lexicon });

    /// <summary>Returns the same model carrying another G2P model. With none, the filler stands in for unknown words.</summary>
    public SpeechModel WithSpelling(SpellingModel? spelling) => new(Contents with { Spelling = spelling?.Model });

    /// <summary>Reads a lexicon for use with this model, keeping stress digits if the model's phones have them.</summary>
    /// <exception cref="InputException">The file is missing or not a lexicon.</exception>
    public Lexicon LoadLexicon(string path) => Lexicon.Load(path, new LexiconOptions { KeepStress = HasStress });

    /// <summary>Facts about the model, for people, as names and values. A later release may add names.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() => ModelDescription.Of(Contents);

    /// <summary>Wraps a newly trained model, after checking that its file could be loaded.</summary>
    /// <exception cref="InputException">A parameter is out of range, as happens when the data do not determine it.</exception>
    internal static SpeechModel FromTraining(ModelContents contents)
    {
        using var file = new MemoryStream();
        ModelFile.Write(file, contents);
        file.Position = 0;
        try
        {
            LoadStream(file, "the model");
        }
        catch (InputException error) when (error.InnerException is null)
        {
            // The model has a part whose kind is not in the table. All its other sections have been read by now.
        }
        catch (InputException error)
        {
            string detail = error.InnerException!.Message.TrimEnd('.');
            string cause = $"it has too little speech, or too little variety, to estimate this model ({detail})";
            throw new InputException(new Problem("the corpus", cause, "add recordings"), error);
        }

        return new SpeechModel(contents);
    }

    /// <summary>Reads a model that may be of any of these kinds.</summary>
    internal static SpeechModel Read(Stream stream, string name, IEnumerable<ModelKind> kinds)
    {
        Stream file = InputFile.AsWholeFile(stream);
        return new SpeechModel(ModelFile.Read(file, name, kinds.Select(kind => kind.Read)));
    }

    /// <summary>Returns the same model with the options applied that belong to its kind.</summary>
    internal SpeechModel WithOptions(RecognitionOptions options)
    {
        ModelPart Apply(ModelPart part) => ModelKinds.All.Aggregate(part, (applied, kind) => kind.ApplyOptions(applied, options));
        ModelPart[] parts = [.. Contents.Parts.Select(Apply)];
        return parts.SequenceEqual(Contents.Parts) ? this : new SpeechModel(Contents with { Parts = parts });
    }

    /// <summary>
    /// Returns the given lexicon or else the model's own, with the G2P model for the words that it lacks. Null if there is
    /// neither a lexicon nor a G2P model.
    /// </summary>
    internal Lexicon? FindLexicon(Lexicon? given)
    {
        Lexicon? lexicon = given ?? Lexicon;
        if (lexicon is null && g2p.Value is null)
        {
            return null;
        }

        return (lexicon ?? new Lexicon([])).WithG2P(g2p.Value);
    }

    /// <summary>As <see cref="FindLexicon"/>, for a job that cannot go on without pronunciations.</summary>
    internal Lexicon RequireLexicon(Lexicon? given) => FindLexicon(given)
        ?? throw new InputException(
            "the model", "it carries no lexicon", "give one in its phones with --lexicon (for English, CMUdict)");
}
