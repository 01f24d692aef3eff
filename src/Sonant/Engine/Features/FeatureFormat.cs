namespace Sonant.Features;

/// <summary>The file formats that <see cref="FeatureFile"/> writes.</summary>
public enum FeatureFormat
{
    /// <summary>Tab-separated text with a header, and a line for each frame: utterance id, time in seconds, values.</summary>
    Tsv,

    /// <summary>One NumPy array, frames × dimension, which holds a single utterance.</summary>
    Npy,

    /// <summary>A NumPy archive with an array for each utterance, under its id.</summary>
    Npz,

    /// <summary>A binary Kaldi archive of float matrices.</summary>
    Ark,
}
