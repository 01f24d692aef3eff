using Sonant.Adaptation;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Svm;
using Sonant.Text;

namespace Sonant;

/// <summary>
/// A trained model: front end, phones, acoustic parameters, a phone n-gram, and usually the lexicon it was trained with.
/// Immutable, and safe to share between threads.
/// </summary>
public sealed class SpeechModel
{
    private static readonly Lazy<SpeechModel> Bundled = new(() =>
    {
        using Stream stream = typeof(SpeechModel).Assembly.GetManifestResourceStream("english.sonant")!;
        return new SpeechModel(ModelFile.Read(stream, "the bundled model"));
    });

    private readonly Lazy<G2PPredictor?> guesser;

    internal SpeechModel(ModelContents contents)
    {
        (Contents, Adapter) = (contents, new ModelAdapter(contents.Acoustics));
        guesser = new(() => contents.Spelling is null ? null : new G2PPredictor(contents.Spelling));
    }

    /// <summary>The bundled English model, with ARPAbet phones. It pronounces words by its <see cref="Spelling"/>.</summary>
    public static SpeechModel English => Bundled.Value;

    /// <summary>The name of the recipe that trained it, such as <c>mono</c>.</summary>
    public string Recipe => Contents.Assessment is null ? Contents.Provenance.Recipe : "assess";

    /// <summary>The phones, without silence and the filler.</summary>
    public IReadOnlyList<string> Phones => [.. Acoustics.Hmms.Phones.SpeechPhoneNames];

    /// <summary>True when its phones depend on their neighbours, as triphones do.</summary>
    public bool HasContext => Acoustics.Hmms.Tree.HasContext;

    /// <summary>The lexicon that the model carries, if any.</summary>
    public Lexicon? Lexicon => Contents.Lexicon;

    /// <summary>What pronounces the words that the lexicon lacks, if the model carries such a thing.</summary>
    public SpellingModel? Spelling => Contents.Spelling is { } spelling ? new SpellingModel(spelling) : null;

    /// <summary>The rate in hertz to which audio is resampled.</summary>
    public int SampleRate => Acoustics.FrontEnd.Settings.SampleRate;

    internal ModelContents Contents { get; }

    internal ModelAdapter Adapter { get; }

    internal AcousticModel Acoustics => Contents.Acoustics;

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InputException">The file is missing, cut, altered, too new, or not a model.</exception>
    public static SpeechModel Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return new SpeechModel(ModelFile.Read(stream, path));
    }

    /// <summary>Writes the model. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, stream => ModelFile.Write(stream, Contents));

    /// <summary>The same model carrying another lexicon, or none.</summary>
    public SpeechModel WithLexicon(Lexicon? lexicon) => new(Contents with { Lexicon = lexicon });

    /// <summary>The same model carrying another spelling model. With none, the filler stands in for unknown words.</summary>
    public SpeechModel WithSpelling(SpellingModel? spelling) => new(Contents with { Spelling = spelling?.Model });

    /// <summary>Reads a lexicon for use with this model, keeping stress digits if the model's phones have them.</summary>
    /// <exception cref="InputException">The file is missing or not a lexicon.</exception>
    public Lexicon LoadLexicon(string path) =>
        Lexicon.Load(path, new LexiconOptions { KeepStress = Phones.Any(phone => phone is [_, .., '0' or '1' or '2']) });

    /// <summary>Facts about the model, for people, as names and values. The names may grow from release to release.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() => ModelDescription.Of(Contents);

    /// <summary>The same model, evaluating its support vector machines in this way if it has any.</summary>
    internal SpeechModel With(SvmScoringSettings scoring) => Acoustics.Scorer is SvmScorer svm && scoring != default
        ? new(Contents with { Acoustics = Acoustics with { Scorer = new SvmScorer(svm.Model, scoring) } })
        : this;

    /// <summary>The given lexicon or else the model's own, with the model's guesses. Null if it knows no word.</summary>
    internal Lexicon? Pronunciations(Lexicon? given) =>
        (given ?? Lexicon ?? (guesser.Value is null ? null : new Lexicon([])))?.WithG2P(guesser.Value);

    internal Lexicon LexiconOr(Lexicon? given) => Pronunciations(given)
        ?? throw new InputException(
            "the model", "it carries no lexicon", "give one in its phones with --lexicon (for English, CMUdict)");
}
