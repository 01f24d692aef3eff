using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>A kind of file that only another of its kind may replace. The kind is judged by the file's content.</summary>
/// <param name="Name">What messages call the kind.</param>
/// <param name="Matches">Tests a file's first bytes.</param>
/// <param name="Commands">The commands whose <c>-o</c> can be of this kind.</param>
internal sealed record ProtectedKind(string Name, Func<FileHead, bool> Matches, params string[] Commands)
{
    private static readonly ProtectedKind[] All =
    [
        Stored("a model", SectionFile.Model, "train", "adapt", "discover"),
        Stored("a classifier", SectionFile.Classifier, "classify"),
        Stored("a spelling model", SectionFile.G2PModel, "g2p"),
        Stored("a search index", SectionFile.SearchIndex),
        Stored("a checkpoint", SectionFile.Checkpoint),
        Stored("a feature cache entry", SectionFile.FeatureCache),
        Stored("a shard", SectionFile.Shard),
        new("a language model", head => head.IsLanguageModel, "lm"),
        new("a recording", head => head.IsRecording),
    ];

    /// <summary>The kind of a file, or null if it is of none of them.</summary>
    public static ProtectedKind? Of(FileHead head) => Array.Find(All, kind => kind.Matches(head));

    /// <summary>The error for an attempt to replace a file of this kind.</summary>
    public InputException Refusal(string path) =>
        new(path, $"this file exists and is {Name}, so it is kept", "give the output another name");

    private static ProtectedKind Stored(string name, SectionFile format, params string[] commands) =>
        new(name, head => format.HasSignature(new MemoryStream(head.Bytes)), commands);
}
