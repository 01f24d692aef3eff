using Sonant.IO;

namespace Sonant;

/// <summary>A model that is built into the library. It is read when it is first used.</summary>
/// <param name="resource">The name of its embedded file.</param>
/// <param name="names">What a user may call it.</param>
internal sealed class BundledModel(string resource, params string[] names)
{
    private readonly Lazy<SpeechModel> model = new(() =>
    {
        using Stream stream = typeof(BundledModel).Assembly.GetManifestResourceStream(resource)!;
        return SpeechModel.LoadStream(stream, "the bundled model");
    });

    public IReadOnlyList<string> Names => names;

    public SpeechModel Model => model.Value;
}

/// <summary>Resolves what a user calls a model: the path of a file, or the name of a bundled model.</summary>
internal static class ModelCatalog
{
    /// <summary>The model that is used when none is named.</summary>
    public static BundledModel English { get; } = new("english.sonant", "english", "bundled");

    private static BundledModel[] Bundled => [English];

    /// <exception cref="InputException">It is no bundled model's name, and no readable model file.</exception>
    public static SpeechModel Open(string nameOrPath) => FindBundled(nameOrPath)?.Model ?? SpeechModel.Load(nameOrPath);

    /// <summary>Opens a G2P model's own file, or takes the G2P model out of a speech model.</summary>
    /// <exception cref="InputException">It is no bundled model's name, and no readable file that holds a G2P model.</exception>
    public static SpellingModel OpenSpelling(string nameOrPath) =>
        FindBundled(nameOrPath)?.Model.Spelling ?? SpellingModel.Load(nameOrPath);

    // A user's own file wins over a bundled model of the same name.
    private static BundledModel? FindBundled(string name) =>
        File.Exists(name) ? null : Array.Find(Bundled, bundled => bundled.Names.Contains(name));
}
