namespace Sonant.Retrieval;

/// <summary>One utterance of a search index, with the frames that queries are matched against.</summary>
internal sealed record IndexedUtterance(string Id, double DurationSeconds, SparseFrames Frames);

/// <summary>
/// A search index in memory: the encoded frames of a corpus, kept so that later searches need not compute them.
/// </summary>
/// <param name="Dimension">The length of a frame before it is made sparse.</param>
/// <param name="EntriesPerFrame">The number of values that <see cref="SparseFrames"/> keeps of each frame.</param>
/// <param name="UtterancesBySpeaker">
/// Each speaker's utterances. The key is a fingerprint of everything that determined their frames.
/// </param>
internal sealed record IndexContents(
    int Dimension, int EntriesPerFrame, Dictionary<UInt128, IndexedUtterance[]> UtterancesBySpeaker);
