namespace Sonant.IO;

/// <summary>
/// Identifies this build of the library. Work files, such as checkpoints and cluster tasks, carry the id, and only the build that
/// wrote them reads them.
/// </summary>
internal static class BuildInfo
{
    public static Guid Id { get; } = typeof(BuildInfo).Module.ModuleVersionId;
}
