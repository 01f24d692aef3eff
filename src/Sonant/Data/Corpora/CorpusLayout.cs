using System.Collections.Immutable;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>One way of laying out a corpus on disk: how a folder in that layout is recognised and imported.</summary>
/// <param name="Name">The layout's name for people, as <see cref="Corpus.Layout"/> gives it.</param>
/// <param name="Matches">Whether a folder is in this layout, given that no earlier layout matched.</param>
/// <param name="Import">Makes the utterances of one folder, and adds any problems to the context.</param>
internal sealed record CorpusLayout(
    string Name, Func<CorpusFolder, bool> Matches, Func<CorpusFolder, ImportContext, List<ImportedUtterance>> Import)
{
    /// <summary>The layouts that Sonant knows, in order of precedence. The last one matches any folder.</summary>
    public static ImmutableArray<CorpusLayout> All { get; } =
    [
        new("Kaldi", KaldiImporter.Matches, KaldiImporter.Import) { IsAudioList = KaldiImporter.IsWavScp },
        new("LibriSpeech", LibriSpeechImporter.Matches, LibriSpeechImporter.Import),
        new("TIMIT", TimitImporter.Matches, TimitImporter.Import) { TranscriptExtensions = [".phn", ".wrd", ".txt"] },
        ManifestImporter.LayoutOf(ManifestFormat.CommonVoice),
        ManifestImporter.LayoutOf(ManifestFormat.Nemo),
        ManifestImporter.LayoutOf(ManifestFormat.HuggingFace),
        ManifestImporter.LayoutOf(ManifestFormat.LJSpeech),
        new("VCTK", VctkImporter.Matches, VctkImporter.Import) { KeepsTranscriptsApart = true },
        new("audio files", _ => true, AudioFilesImporter.Import) { TranscriptExtensions = TranscriptFiles.Extensions },
    ];

    /// <summary>
    /// Set for a layout in which a file lists the recordings, as Kaldi's <c>wav.scp</c> does, and tells whether a path is such a
    /// file. Naming the file loads its folder. Such a folder is imported before the others, its subfolders are not searched, and
    /// no other layout imports the audio that it lists.
    /// </summary>
    public Func<string, bool>? IsAudioList { get; init; }

    /// <summary>
    /// Set for a layout whose transcripts are not beside the recordings. Such a layout is tried after all the others, and only
    /// for the recordings to which they gave no transcript.
    /// </summary>
    public bool KeepsTranscriptsApart { get; init; }

    /// <summary>Set for a layout with a table of paths and texts, and tells whether a file is one. It can be an input.</summary>
    public Func<string, bool>? IsManifest { get; init; }

    /// <summary>The extensions of the files that go beside a recording. Such a file is never taken as a recording.</summary>
    public IReadOnlyList<string> TranscriptExtensions { get; init; } = [];

    public bool ListsItsAudio => IsAudioList is not null;
}

/// <summary>What an importer needs besides its folder.</summary>
/// <param name="Options">How the corpus is loaded.</param>
/// <param name="Speakers">Finds a recording's speaker from its folder, for layouts that do not name speakers.</param>
/// <param name="Problems">Collects the entries that are left out, and warnings.</param>
internal sealed record ImportContext(CorpusOptions Options, SpeakerFolders Speakers, List<Problem> Problems)
{
    /// <summary>Reads the files that hold one recording's transcript.</summary>
    public required TranscriptReader Transcripts { get; init; }
}
