namespace Sonant.Corpora;

/// <summary>What a Kaldi data folder calls a recording.</summary>
/// <param name="Id">The recording's id in <c>wav.scp</c>.</param>
/// <param name="Channel">The channel that <c>segments</c> or the options select, counted from 0; null if they are mixed.</param>
/// <param name="ChannelTablePath">The folder's <c>reco2file_and_channel</c>, or null if it has none.</param>
internal sealed record KaldiRecordingId(string Id, int? Channel, string? ChannelTablePath);
